package libc

var threads = []row{
	{"pthread_create", needs(1, 3).takes(2).calls(3, Concurrent, same(4)).keepingResult(threadResult).retains(4, UntilJoined).orError()},
	{"thrd_create", needs(1, 2).calls(2, Concurrent, same(3)).retains(3, UntilJoined).orError()},
	{"clone", needs(1).calls(1, Concurrent, same(4)).orNegative()},
	{"pthread_join pthread_tryjoin_np pthread_timedjoin_np pthread_clockjoin_np",
		takes(2).yields(2, shared(threadResult), Pointer{Source: Unseen}).orError()},
	{"pthread_detach thrd_detach", numbers.neverWaits()},
	{"pthread_attr_destroy", needs(1).neverWaits()},
	{"thrd_join", takes(2).orError()},
	{"pthread_exit", plain.shares(threadResult, same(1)).unwinds().ends(Exits)},
	{"thrd_exit pthread_unwind_next", plain.unwinds().ends(Exits)},
	{"pthread_cancel", plain.shares(threadResult, sentinel).unwinds().orError()}, // the sentinel is PTHREAD_CANCELED

	// glibc's pthread_cleanup_push is a setjmp, and musl's registers a function.
	{"pthread_register_cancel pthread_unregister_cancel pthread_register_cancel_defer pthread_unregister_cancel_restore " +
		"_pthread_cleanup_pop", needs(1)},
	{"_pthread_cleanup_push", needs(1, 2).calls(2, Concurrent, same(3))},

	{"pthread_atfork", plain.calls(1, Concurrent).calls(2, Concurrent).calls(3, Concurrent).orError()},
	{"call_once pthread_once", needs(1, 2).calls(2, During)},
	{"tss_create pthread_key_create", needs(1).calls(2, Concurrent, shared("specific")).orError()},
	{"tss_set pthread_setspecific", plain.shares("specific", same(2)).retains(2, UntilReplaced).orError()},
	{"tss_get pthread_getspecific", returns(kept("specific"), null)},

	{"thrd_sleep", needs(1).takes(2)},
	{"pthread_setcancelstate pthread_setcanceltype pthread_setname_np pthread_getname_np pthread_getattr_np pthread_getcpuclockid",
		takes(2).orError()},
	{"pthread_getschedparam pthread_sigmask", takes(2, 3).orError()},
	{"pthread_setschedparam pthread_getaffinity_np pthread_setaffinity_np", takes(3).orError()},
	{"pthread_cond_wait cnd_wait pthread_mutex_timedlock mtx_timedlock sem_timedwait sem_getvalue", needs(1, 2)},
	{"pthread_cond_timedwait cnd_timedwait", needs(1, 2, 3)},
	{"pthread_attr_setstack pthread_attr_setstackaddr", needs(1).keeps("stack", same(2)).orError()},
	{"pthread_attr_getstack pthread_attr_getstackaddr", needs(1, 2).yields(2, anything).orError()},
	{"sem_open", needs(1).returns(own, sentinel).orNull().opens(Semaphore)}, // SEM_FAILED is either, by system
	{"sem_close", needs(1).closes(1).orNegative()},
}

// Each other function with one of these prefixes works on the opaque object that it is given first.
var threadFamilies = []row{
	{"pthread_mutex_ pthread_mutexattr_ pthread_cond_ pthread_condattr_ pthread_rwlock_ pthread_rwlockattr_ " +
		"pthread_spin_ pthread_barrier_ pthread_barrierattr_ pthread_attr_ sem_ mtx_ cnd_ " +
		"posix_spawnattr_ posix_spawn_file_actions_", needs(1)},
}
