//! Kleene inside a program that it must not abort, hang or surprise with a thread.

use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{env, thread};

use kleene::{Engine, Regex, RegexBuilder, RegexSet, Tiering};

const PATTERN: &str = r"(\w+)=(\d+|é+)";
const LINE: &str = "a long line, with one=1 and two=éé in it\n";
/// Enough of them to earn every tier.
const LINES: usize = 60_000;

fn build(engine: Engine, tiering: Tiering) -> Regex {
    RegexBuilder::new(PATTERN).engine(engine).tiering(tiering).build().unwrap()
}

fn by_default() -> Regex {
    Regex::new(PATTERN).unwrap()
}

fn every_way() -> impl Iterator<Item = Regex> {
    let auto = Tiering::ALL.iter().map(|&tiering| build(Engine::Auto, tiering));
    auto.chain([Engine::Jit, Engine::Dfa, Engine::Lazy].map(|engine| build(engine, Tiering::Background)))
}

/// Asks every kind of question, line by line and of the whole text, and checks the answers.
fn search(regex: &Regex, lines: usize) {
    let text = LINE.repeat(lines);
    assert!(text.lines().all(|line| regex.is_match(line) && &regex.captures(line).unwrap()[1] == "one"));
    assert_eq!(regex.find_iter(&text).count(), 2 * lines);
    assert_eq!(regex.captures_iter(&text).filter(|groups| &groups[2] == "éé").count(), lines);
}

/// Searches until native code has arrived.
fn search_until_native(regex: &Regex) {
    // Only there to turn a hang into a failure. Other tests may keep the process's one builder busy for a while.
    let deadline = Instant::now() + Duration::from_secs(120);
    while !regex.is_native() {
        assert!(Instant::now() < deadline, "no native code has arrived");
        search(regex, 2000);
    }
    search(regex, 2000);
}

/// Runs `body` in a new process in which `test` is the only test, and returns what that has printed. In the new process it
/// returns nothing.
fn in_own_process(test: &str, body: impl FnOnce()) -> Option<String> {
    const NAME: &str = "KLEENE_TEST_ALONE";
    if env::var_os(NAME).is_some() {
        body();
        return None;
    }
    let mut command = Command::new(env::current_exe().unwrap());
    let output = command.args(["--exact", "--nocapture", &format!("guest::{test}")]).env(NAME, "1").output().unwrap();
    let printed = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).concat();
    assert!(output.status.success() && printed.contains("1 passed"), "{}\n{printed}", output.status);
    Some(printed)
}

#[test]
fn a_thread_locals_destructor_may_search() {
    struct SearchesWhenDropped(Regex, mpsc::Sender<()>);
    impl Drop for SearchesWhenDropped {
        fn drop(&mut self) {
            search(&self.0, 10);
            every_way().for_each(|regex| search(&regex, LINES));
            self.1.send(()).unwrap();
        }
    }
    thread_local!(static LAST: std::cell::OnceCell<SearchesWhenDropped> = const { std::cell::OnceCell::new() });

    in_own_process("a_thread_locals_destructor_may_search", || {
        let (done, waiting) = mpsc::channel();
        thread::spawn(|| {
            // Destructors run in reverse, so whatever the searches below put in the thread is gone before this one runs.
            LAST.with(|last| search(&last.get_or_init(|| SearchesWhenDropped(by_default(), done)).0, 10));
            search(&build(Engine::Auto, Tiering::Inline), LINES);
        });
        waiting.recv().unwrap();
    });
}

#[cfg(unix)]
#[test]
fn an_exit_hook_may_search() {
    extern "C" fn hook() {
        every_way().for_each(|regex| search(&regex, LINES));
        println!("the hook has searched");
    }
    let printed = in_own_process("an_exit_hook_may_search", || {
        // SAFETY: the hook is a function of the right type that lives as long as the process.
        assert_eq!(unsafe { libc::atexit(hook) }, 0);
        search(&build(Engine::Auto, Tiering::Inline), LINES);
    });
    assert!(printed.is_none_or(|printed| printed.contains("the hook has searched")));
}

fn on_stack_of(bytes: usize, work: impl FnOnce() + Send) {
    thread::scope(|scope| drop(thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work).unwrap()));
}

#[test]
fn generating_code_in_a_search_fits_a_stack_of_256_kib() {
    in_own_process("generating_code_in_a_search_fits_a_stack_of_256_kib", || {
        let regex = build(Engine::Auto, Tiering::Inline);
        on_stack_of(256 << 10, || search(&regex, LINES));
        assert!(regex.is_native());
    });
}

#[test]
fn searches_with_groups_fit_a_stack_of_32_kib() {
    fn on_small_stack(work: impl FnOnce() + Send) {
        on_stack_of(32 << 10, work);
    }
    in_own_process("searches_with_groups_fit_a_stack_of_32_kib", || {
        for &engine in Engine::ALL {
            let regex = build(engine, Tiering::Background);
            on_small_stack(|| if engine == Engine::Auto { search_until_native(&regex) } else { search(&regex, 500) });
        }
        let regex = build(Engine::Auto, Tiering::Brief);
        on_small_stack(|| search(&regex, LINES));
        // Nor does a search recurse over its pattern.
        let nested = Regex::new(&format!("{}x=1{}", "(y?".repeat(80), ")z?".repeat(80))).unwrap();
        let (text, set) = ("x=1 and x=2 ".repeat(20_000), RegexSet::new([PATTERN, "x=2"]).unwrap());
        on_small_stack(|| assert_eq!(nested.captures_iter(&text).filter(|all| &all[80] == "x=1").count(), 20_000));
        on_small_stack(|| assert!(text.split("x=1").skip(1).all(|piece| set.matches(piece).matched_all())));
    });
}

#[cfg(unix)]
#[test]
fn a_forked_child_searches_whatever_its_parent_was_building() {
    fn fork_and_search(regex: &Regex) {
        // SAFETY: the child only searches and allocates, which the C library allows, and leaves by `_exit`.
        match unsafe { libc::fork() } {
            // SAFETY: neither call takes a pointer. The alarm ends a child that waits for a thread that it does not have.
            0 => unsafe {
                libc::alarm(60);
                libc::_exit(std::panic::catch_unwind(|| search(regex, 3000)).is_err().into())
            },
            child => {
                let mut status = -1;
                // SAFETY: `status` is an integer to write to.
                assert_eq!(unsafe { libc::waitpid(child, &mut status, 0) }, child);
                assert_eq!(status, 0, "the child hung or failed");
            }
        }
    }
    in_own_process("a_forked_child_searches_whatever_its_parent_was_building", || {
        for tiering in [Tiering::Background, Tiering::Inline].repeat(3) {
            // The second branch gives the regex a prefilter to study, and a DFA that takes a while.
            let pattern = format!(r"{PATTERN}|(\w)=([ab]*a[ab]{{9}}\d)");
            let (regex, built) =
                (RegexBuilder::new(&pattern).tiering(tiering).build().unwrap(), AtomicBool::new(false));
            thread::scope(|scope| {
                scope.spawn(|| {
                    search_until_native(&regex);
                    built.store(true, Ordering::Relaxed);
                });
                fork_and_search(&regex);
                while !built.load(Ordering::Relaxed) {
                    fork_and_search(&regex);
                }
            });
        }
    });
}

#[test]
fn a_thread_is_only_started_where_the_host_allows_it() {
    /// Threads are numbered in the order in which they are made.
    fn next_thread_number() -> u64 {
        let id = format!("{:?}", thread::spawn(|| ()).thread().id());
        id.trim_matches(|c: char| !c.is_ascii_digit()).parse().unwrap()
    }
    fn threads_started_by(work: impl FnOnce()) -> u64 {
        let before = next_thread_number();
        work();
        next_thread_number() - before - 1
    }
    in_own_process("a_thread_is_only_started_where_the_host_allows_it", || {
        assert!(threads_started_by(|| search_until_native(&by_default())) > 0);
        for (engine, tiering, native) in [
            (Engine::Auto, Tiering::Brief, false),
            (Engine::Auto, Tiering::Inline, true),
            (Engine::Jit, Tiering::Brief, true),
            (Engine::Jit, Tiering::Inline, true),
        ] {
            let started = threads_started_by(|| {
                let regex = build(engine, tiering);
                search(&regex, LINES);
                assert_eq!(regex.is_native(), native, "{engine}, {tiering}");
            });
            assert_eq!(started, 0, "{engine}, {tiering}");
        }
        Tiering::Brief.make_default();
        assert_eq!(threads_started_by(|| search(&by_default(), LINES)), 0);
    });
}

#[cfg(target_os = "linux")]
#[test]
fn searches_go_on_where_the_system_refuses_threads() {
    /// Has the kernel answer this thread's requests for another as it does when a process has too many.
    fn refuse_threads() {
        let step = |code: u32, jt, k: u32| libc::sock_filter { code: code as u16, jt, jf: 0, k };
        let mut steps = [
            step(libc::BPF_LD | libc::BPF_W | libc::BPF_ABS, 0, 0),
            step(libc::BPF_JMP | libc::BPF_JEQ, 2, libc::SYS_clone as u32),
            step(libc::BPF_JMP | libc::BPF_JEQ, 1, libc::SYS_clone3 as u32),
            step(libc::BPF_RET, 0, libc::SECCOMP_RET_ALLOW),
            step(libc::BPF_RET, 0, libc::SECCOMP_RET_ERRNO | libc::EAGAIN as u32),
        ];
        let filter = libc::sock_fprog { len: steps.len() as u16, filter: steps.as_mut_ptr() };
        // SAFETY: the filter outlives the call that copies it, and only narrows what this thread may do.
        unsafe {
            assert_eq!(libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0), 0);
            assert_eq!(libc::prctl(libc::PR_SET_SECCOMP, libc::SECCOMP_MODE_FILTER, &filter), 0);
        }
        assert!(thread::Builder::new().spawn(|| ()).is_err());
    }
    in_own_process("searches_go_on_where_the_system_refuses_threads", || {
        refuse_threads();
        every_way().for_each(|regex| search(&regex, LINES));
    });
}
