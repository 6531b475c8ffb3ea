package libc

// memory holds allocation, and the functions that move or search bytes.
var memory = []row{
	{"malloc valloc pvalloc aligned_alloc memalign _mm_malloc", returns(fresh).orNull()},
	{"calloc", returns(freshZero).orNull()},
	{"realloc reallocarray", returns(fresh).orNull().resizes(1)},
	{"free cfree free_sized free_aligned_sized _mm_free", plain.frees(1)},
	{"posix_memalign", needs(1).yields(1, fresh).orError()},
	{"alloca alloca_with_align alloca_with_align_and_max", returns(Pointer{Source: FreshStack})},
	{"malloc_usable_size", takes(1)},

	{"memcpy memmove memcpy_inline", pure.counted(3, 1, 2).copies(1, 2, 3).returns(same(1))},
	{"mempcpy", pure.counted(3, 1, 2).copies(1, 2, 3).returns(inside(1))},
	{"memccpy", pure.counted(4, 1, 2).copies(1, 2, 0).returns(inside(1), null)},
	{"wmemcpy wmemmove", pure.counted(3, 1, 2).copies(1, 2, 0).returns(same(1))},
	{"bcopy", pure.counted(3, 1, 2).copies(2, 1, 3)},
	{"swab", pure.counted(3, 1, 2).copies(2, 1, 0)},
	{"memset memset_explicit", pure.counted(3, 1).fills(1, 2, 3).returns(same(1))},
	{"wmemset", pure.counted(3, 1).fills(1, 2, 0).returns(same(1))},
	{"bzero explicit_bzero", pure.counted(2, 1).fills(1, 0, 2)},
	{"memchr memrchr wmemchr", pure.counted(3, 1).returns(inside(1), null)},
	{"memmem", pure.counted(2, 1).counted(4, 3).returns(inside(1), null)},
	{"strncmp", pure.counted(3, 1, 2).gives(Order)},
	{"strncasecmp", pure.counted(3, 1, 2).gives(OrderIgnoringCase)},
	{"memcmp bcmp wmemcmp wcsncmp wcsncasecmp", pure.counted(3, 1, 2)},

	{"qsort", sorts.calls(4, During, element(1, 3), element(1, 3))},
	{"qsort_r", sorts.calls(4, During, element(1, 3), element(1, 3), same(5))},
	{"bsearch", pure.counted(3, 2).needs(5).calls(5, During, same(1), element(2, 4)).returns(element(2, 4), null)},
	{"lfind", takes(2).needs(3, 5).calls(5, During, same(1), element(2, 4)).returns(element(2, 4), null)},

	// The nodes of all trees are one object, each of whose pointers may be any key.
	{"tsearch", searchesTree.keeps("tsearch", same(1)).updates(treeNode, same(1)).stores(2, treeNode).returns(treeNode).orNull()},
	{"tfind", searchesTree.returns(treeNode, null)},
	// After the root is deleted, the result is some pointer that is not null.
	{"tdelete", searchesTree.stores(2, treeNode, null).returns(treeNode, same(2), null)},
	{"twalk", takes(1).calls(2, During, treeNode, number, number)},
	{"tdestroy", takes(1).calls(2, During, kept("tsearch"))},
}

var (
	sorts        = plain.counted(2, 1).needs(4).permutes(1)
	treeNode     = owned("tsearch()")
	searchesTree = takes(2).needs(3).calls(3, During, same(1), kept("tsearch"))
)

var text = []row{
	{"strlen", pure.needs(1).gives(Length)},
	{"wcslen atoi atol atoll atof a64l", pure.needs(1)},
	{"strnlen wcsnlen wcswidth", pure.counted(2, 1)},
	{"strcmp", pure.needs(1, 2).gives(Order)},
	{"strcasecmp", pure.needs(1, 2).gives(OrderIgnoringCase)},
	{"strcoll strverscmp strspn strcspn wcscmp wcscasecmp wcscoll wcsspn wcscspn fnmatch", pure.needs(1, 2)},
	{"strcpy strcat wcscpy wcscat", pure.needs(1, 2).returns(same(1))},
	{"strncpy wcsncpy", pure.counted(3, 1, 2).returns(same(1))},
	{"strncat wcsncat", pure.needs(1).counted(3, 2).returns(same(1))},
	{"stpcpy wcpcpy", pure.needs(1, 2).returns(inside(1))},
	{"stpncpy wcpncpy wmempcpy", pure.counted(3, 1, 2).returns(inside(1))},
	{"strlcpy strlcat strxfrm wcsxfrm", pure.needs(2).counted(3, 1)},
	{"strchr strrchr index rindex wcschr wcsrchr", pure.needs(1).returns(inside(1), null)},
	{"strchrnul wcschrnul rawmemchr", pure.needs(1).returns(inside(1))},
	{"strstr strcasestr strpbrk wcsstr wcswcs wcspbrk", pure.needs(1, 2).returns(inside(1), null)},
	{"strdup wcsdup", pure.needs(1).returns(fresh).orNull()},
	{"strndup", pure.counted(2, 1).returns(fresh).orNull()},
	{"strtok", takes(1).needs(2).keeps("strtok", inside(1)).retains(1, UntilReplaced).
		returns(inside(1), kept("strtok").ifNull(1), null)},
	{"strtok_r wcstok", pure.takes(1).needs(2, 3).stores(3, inside(1), loaded(3).ifNull(1), null).
		returns(inside(1), loaded(3).ifNull(1), null)},
	{"strsep", pure.needs(1, 2).stores(1, loaded(1), null).returns(loaded(1), null)},
	{"strtol strtoul strtoll strtoull strtoq strtouq strtoimax strtoumax strtod strtof strtold strtof32 strtof64 strtof128 " +
		"wcstol wcstoul wcstoll wcstoull wcstoimax wcstoumax wcstod wcstof wcstold", pure.needs(1).takes(2).sets(2, inside(1))},
	{"strfromd strfromf strfroml strfmon", pure.counted(2, 1).needs(3)},
	{"strerror strsignal gai_strerror hstrerror nl_langinfo l64a", returns(own)},
	{"strerrorname_np strerrordesc_np sigabbrev_np sigdescr_np", returns(own, null)},
	{"ecvt fcvt", needs(3, 4).returns(own)},
	{"gcvt", needs(3).returns(same(3))},
	{"strerror_r", takes(2).returns(same(2), owned("strerror()"))},
	{"basename", needs(1).returns(inside(1), own)},
	{"dirname xpg_basename", takes(1).returns(inside(1), own)},

	{"mblen mbsinit wctomb", takes(1)},
	{"mbrlen wcrtomb c8rtomb c16rtomb c32rtomb", takes(1, 3)},
	{"mbtowc", takes(1, 2)},
	{"mbrtowc mbrtoc8 mbrtoc16 mbrtoc32", takes(1, 2, 4)},
	{"mbstowcs wcstombs", takes(1).needs(2)},
	{"mbsrtowcs wcsrtombs", takes(1, 4).needs(2).stores(2, loaded(2), null)},
	{"mbsnrtowcs wcsnrtombs", takes(1, 5).needs(2).stores(2, loaded(2), null)},
	{"wctype rpmatch nan nanf nanl", needs(1)},
	{"wctrans", needs(1).returns(own, null)},
	{"towctrans", plain},
	{"ctype_b_loc ctype_tolower_loc ctype_toupper_loc", returns(characterTable)},
	{"setlocale", takes(2).returns(own).orNull()},
	{"localeconv", returns(own)},
	{"newlocale", takes(2, 3).returns(owned("locale")).orNull().opens(Locale)},
	{"duplocale", returns(owned("locale")).orNull().opens(Locale)},
	{"uselocale", returns(owned("locale"), sentinel, null)}, // LC_GLOBAL_LOCALE is the sentinel
	{"freelocale", plain.closes(1)},
	{"gettext", takes(1).translates().returns(same(1), translation)},
	{"dgettext dcgettext", takes(1, 2).translates().returns(same(2), translation)},
	{"ngettext", takes(1, 2).translates().returns(same(1), same(2), translation)},
	{"dngettext dcngettext", takes(1, 2, 3).translates().returns(same(2), same(3), translation)},
	{"catopen", needs(1).returns(own).orSentinel().opens(Catalog)},
	{"catgets", returns(same(4), own)},
	{"catclose", plain.closes(1)},
	{"textdomain", takes(1).returns(own).orNull()},
	{"bindtextdomain bind_textdomain_codeset", takes(1, 2).returns(own).orNull()},
}

var (
	translation    = owned("gettext()")
	characterTable = owned("ctype")
)

var streams = []row{
	{"fopen popen", takes(1).needs(2).opensStream()},
	{"fdopen", needs(2).opensStream()},
	{"tmpfile", plain.opensStream().loopsBack()},
	{"freopen", takes(1).needs(2, 3).returns(same(3)).orNull()},
	{"fmemopen", takes(1).needs(3).escapes(1).updates(inside(1), anything).lends(1, 0).opensStream().loopsBack()},
	// Any use of any stream may call these functions, which is what concurrent means.
	{"fopencookie", needs(2).callsFrom(content(3), Concurrent, same(1), anything).lends(1, 0).opensStream()},
	{"open_memstream open_wmemstream", needs(1, 2).stores(1, fresh).lends(1, 0).lends(2, 0).opensStream().
		keeps("memory stream", same(1)).keeps("memory stream's buffer", fresh)},
	{"fflush", flushes.takes(1)},
	{"fclose", flushes.needs(1).closes(1)},
	{"pclose", needs(1).closes(1).orNegative()},
	{"feof ferror clearerr fileno rewind fwide flockfile funlockfile ftrylockfile setlinebuf " +
		"fpending fpurge fsetlocking freading fwriting freadable fwritable fbufsize flbf", needs(1)},
	{"ftell ftello fseek fseeko fgetc getc getw fgetwc getwc uflow overflow _IO_getc puts remove", needs(1).orNegative()},
	{"fputc putc putw ungetc fputwc putwc ungetwc _IO_putc", needs(2).orNegative()},
	{"fputs fputws fgetpos fsetpos rename", needs(1, 2).orNegative()},
	{"perror", takes(1)},
	{"setbuf setvbuf setbuffer", needs(1).takes(2).lends(2, 1)},
	{"fgets fgetws", needs(1, 3).overwrites(1).returns(same(1)).orNull()},
	{"gets", needs(1).overwrites(1).returns(same(1)).orNull()},
	{"fread", needs(4).counted(2, 1).counted(3).overwrites(1).fails(WithShortCount)},
	{"fwrite", needs(4).counted(2, 1).counted(3).sends(1).fails(WithShortCount)},
	{"getline", needs(1, 2, 3).stores(1, fresh).regrows(1).orNegative()},
	{"getdelim", needs(1, 2, 4).stores(1, fresh).regrows(1).orNegative()},
	{"tmpnam ctermid cuserid", takes(1).returns(same(1), own.ifNull(1)).orNull()},
	{"tempnam", takes(1, 2).returns(fresh).orNull()},

	{"printf wprintf", needs(1).prints(1)},
	{"fprintf fwprintf", needs(1, 2).prints(2)},
	{"sprintf", pure.needs(1, 2).prints(2)},
	{"dprintf syslog", needs(2).prints(2)},
	{"snprintf swprintf", pure.counted(2, 1).needs(3).prints(3)},
	{"asprintf", needs(1, 2).yields(1, fresh).prints(2).orNegative()},
	{"vprintf vwprintf", needs(1)},
	{"vfprintf vfwprintf vsprintf", needs(1, 2)},
	{"vdprintf vsyslog", needs(2)},
	{"vsnprintf vswprintf", plain.counted(2, 1).needs(3)},
	{"vasprintf", needs(1, 2).yields(1, fresh).orNegative()},
	{"scanf wscanf", plain.scans(1).fails(WithShortCount)},
	{"fscanf fwscanf", needs(1).scans(2).fails(WithShortCount)},
	{"sscanf swscanf", pure.needs(1).scans(2)},
	{"vscanf vwscanf", needs(1).scansList(2)},
	{"vfscanf vsscanf vfwscanf vswscanf", needs(1, 2).scansList(3)},
}

// A memory stream publishes its buffer again at each flush.
var flushes = plain.updates(kept("memory stream"), kept("memory stream's buffer")).orNegative()

// scansList cannot tell which of the arguments in a va_list are filled with
// pointers. By machine, the list is passed by address or by value.
func (s spec) scansList(list Arg) spec {
	return s.escapes(list).updates(held(list), anything).updates(content(list), anything).fails(WithShortCount)
}

func (s spec) opensStream() spec { return s.returns(own).orNull().opens(Stream) }

var process = []row{
	{"abort _exit _Exit assert_fail assert_perror_fail assert stack_chk_fail chk_fail trap unreachable", plain.ends(Aborts)},
	{"exit quick_exit", plain.ends(Exits)},
	{"err errx", takes(2).prints(2).ends(Exits)},
	{"verr verrx", takes(2).ends(Exits)},
	{"warn warnx", takes(1).prints(1)},
	{"vwarn vwarnx", takes(1)},
	{"system", systemCall(1)},
	{"error", takes(3).prints(3).exitsIf(1).hook("error_print_progname")},
	{"error_at_line", takes(3, 5).prints(5).exitsIf(1).hook("error_print_progname")},
	{"atexit at_quick_exit", needs(1).calls(1, AtExit)},
	{"on_exit", needs(1).calls(1, AtExit, number, same(2)).retains(2, UntilExit)},
	{"cxa_atexit", needs(1).calls(1, AtExit, same(2)).retains(2, UntilExit)},
	{"setjmp _setjmp sigsetjmp sigsetjmp_cancel", needs(1).ends(SetJump)},
	{"longjmp _longjmp siglongjmp", needs(1).ends(LongJump)},
	{"errno_location h_errno_location __error __errno", returns(errno)},

	{"getenv secure_getenv", needs(1).returns(owned("getenv()"), kept("putenv"), Pointer{Source: Environment}, null)},
	{"putenv", changesEnvironment.needs(1).keeps("putenv", inside(1)).retains(1, UntilExit).
		updates(global("environ"), same(1)).updates(environment, same(1))},
	{"setenv", changesEnvironment.takes(1).needs(2).updates(global("environ"), environment)},
	{"unsetenv", takes(1).updates(global("environ"), Pointer{Source: Environment}, null).orNegative()},
	{"clearenv", plain.setsGlobal("environ", null)},

	{"time times ftime", takes(1)},
	{"localtime gmtime", needs(1).returns(owned("localtime()")).orNull()},
	{"localtime_r gmtime_r", needs(1, 2).storesFields(2, timeZone).returns(same(2)).orNull()},
	{"mktime timegm timelocal", needs(1).storesFields(1, timeZone).orNegative()},
	{"asctime ctime", needs(1).returns(owned("asctime()")).orNull()},
	{"asctime_r ctime_r", needs(1, 2).returns(same(2)).orNull()},
	{"strftime wcsftime", plain.counted(2, 1).needs(3, 4)},
	{"strptime", needs(1, 2, 3).storesFields(3, timeZone).returns(inside(1), null)},
	{"timespec_get fegetenv feholdexcept fegetexceptflag fesetexceptflag rand_r erand48 nrand48 jrand48 lcong48", needs(1)},
	{"fesetenv feupdateenv", plain}, // the default environment is a sentinel
	{"initstate", needs(2).keeps("random", same(2)).retains(2, UntilReplaced).returns(kept("random"), owned("random()")).orNull()},
	{"setstate", needs(1).keeps("random", same(1)).retains(1, UntilReplaced).returns(kept("random"), owned("random()")).orNull()},
	{"frexp frexpf frexpl modf modff modfl lgamma_r lgammaf_r lgammal_r", pure.needs(2)},
	{"remquo remquof remquol", pure.needs(3)},
	{"sincos sincosf sincosl", pure.needs(2, 3)},
}

var (
	errno       = owned("errno")
	timeZone    = owned("tzname")
	environment = owned(environmentName)
	// To add an entry, the library may move all of them to an array of its own.
	changesEnvironment = plain.setsGlobal("environ", environment).updates(environment, Pointer{Source: Environment}).orNegative()
)
