package libc

import "strings"

// numeric holds the functions that take and return only numbers, and that are
// known to run none of the program's code. Having no pointer in its signature
// does not show that: an event loop's may have none.
var numeric = []row{
	{inEveryPrecision("acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh drem erf erfc exp exp10 exp2 expm1 fabs fdim " +
		"finite floor fma fmax fmaximum fmaximum_num fmin fminimum fminimum_num fmod fpclassify gamma hypot ilogb isinf isnan issignaling " +
		"j0 j1 jn ldexp lgamma llogb llrint llround log log10 log1p log2 logb lrint lround nearbyint nextafter nextdown nexttoward nextup " +
		"pow powi remainder rint round roundeven scalb scalbln scalbn signbit significand sin sinh sqrt tan tanh tgamma trunc y0 y1 yn " +
		"cabs cacos cacosh carg casin casinh catan catanh ccos ccosh cexp cimag clog clog10 conj cpow cproj creal csin csinh csqrt ctan ctanh"),
		arithmetic},
	{"abs labs llabs imaxabs div ldiv lldiv imaxdiv ffs ffsl ffsll difftime htonl htons ntohl ntohs bswap16 " +
		"isalnum isalpha isascii isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper isxdigit " +
		"iswalnum iswalpha iswblank iswcntrl iswctype iswdigit iswgraph iswlower iswprint iswpunct iswspace iswupper iswxdigit " +
		"toascii tolower toupper _tolower _toupper towlower towupper btowc wctob wcwidth " +
		"gnu_dev_major gnu_dev_minor gnu_dev_makedev inet_lnaof inet_makeaddr inet_netof fdelt", arithmetic},

	{"rand srand random srandom drand48 lrand48 mrand48 srand48 arc4random arc4random_uniform clock tzset " +
		"feclearexcept fedisableexcept feenableexcept fegetexcept fegetround feraiseexcept fesetround fetestexcept " +
		"getpid getppid gettid getuid geteuid getgid getegid getpgrp gethostid getpagesize getdtablesize getauxval umask " +
		"get_nprocs get_nprocs_conf get_phys_pages get_avphys_pages ctype_get_mb_cur_max libc_current_sigrtmin libc_current_sigrtmax " +
		"alarm ualarm sleep usleep pause sched_yield sync isatty ttyslot group_member closefrom closelog setlogmask _flushlbf " +
		"sigblock siggetmask sigsetmask sighold sigrelse sigignore siginterrupt sigpause " +
		"mallinfo mallinfo2 mallopt malloc_stats malloc_trim mtrace muntrace re_set_syntax " +
		"setpwent endpwent setgrent endgrent setspent endspent sethostent endhostent setnetent endnetent setprotoent endprotoent " +
		"setservent endservent setusershell endusershell setutent endutent setutxent endutxent " +
		"pthread_self pthread_equal pthread_kill pthread_key_delete pthread_testcancel pthread_yield " +
		"pthread_getconcurrency pthread_setconcurrency pthread_setschedprio thrd_current thrd_equal thrd_yield tss_delete " +
		"omp_get_thread_num omp_get_num_threads omp_get_max_threads omp_set_num_threads omp_get_num_procs omp_in_parallel omp_get_wtime", numbers},

	{"getchar getwchar putchar putwchar close close_range dup dup2 dup3 lseek fchdir fchmod fchown fsync fdatasync syncfs sync_file_range " +
		"ftruncate fallocate posix_fallocate posix_fadvise readahead flock lockf tee sysconf fpathconf " +
		"fork vfork _Fork daemon nice getpriority setpriority getpgid getsid setpgid setpgrp setsid kill killpg tgkill raise " +
		"setuid seteuid setreuid setresuid setfsuid setgid setegid setregid setresgid setfsgid personality unshare setns reboot " +
		"socket listen shutdown sockatmark epoll_create epoll_create1 eventfd eventfd_write inotify_init inotify_init1 inotify_rm_watch " +
		"timerfd_create pidfd_open msgget semget shmget mq_close mlockall munlockall " +
		"sched_get_priority_max sched_get_priority_min sched_getcpu sched_getscheduler " +
		"posix_openpt getpt grantpt unlockpt login_tty vhangup tcdrain tcflow tcflush tcgetpgrp tcgetsid tcsendbreak tcsetpgrp",
		numbers.orNegative()},
}

var (
	numbers    = spec{numeric: true}
	arithmetic = spec{numeric: true, Computes: true}
)

// inEveryPrecision adds the names that functions of double have for the other floating types.
func inEveryPrecision(names string) string {
	var all []string
	for name := range strings.FieldsSeq(names) {
		for _, suffix := range []string{"", "f", "l", "f32", "f64", "f128"} {
			all = append(all, name+suffix)
		}
	}
	return strings.Join(all, " ")
}
