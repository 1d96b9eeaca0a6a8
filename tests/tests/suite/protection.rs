//! Page permissions: code is never writable, and a system that forbids new code still gets answers.

use std::process::Command;
use std::{env, fs, thread};

use kleene::{Engine, Error, Kernel, Regex, RegexBuilder};
use kleene_regex::{Config, Input, Searcher};

const PATTERN: &str = "[a-z]+ing";

fn jit(kernel: Option<Kernel>) -> Result<Regex, Error> {
    RegexBuilder::new(PATTERN).engine(Engine::Jit).kernel(kernel).build()
}

fn text() -> String {
    "a king is singing, ".repeat(2000)
}

/// The lines of this process's memory map that have the given permissions.
fn mappings(permissions: &str) -> Vec<String> {
    let maps = fs::read_to_string("/proc/self/maps").unwrap();
    let wanted = |line: &&str| line.split(' ').nth(1).is_some_and(|granted| granted.contains(permissions));
    maps.lines().filter(wanted).map(str::to_owned).collect()
}

#[test]
fn no_mapping_is_ever_writable_and_executable() {
    in_child_process(|| {
        // The map shows one moment. The filter covers all the others: a compiler that asked for both would fail.
        refuse(libc::PROT_WRITE | libc::PROT_EXEC);
        let before = mappings("x").len();
        let regexes: Vec<Regex> = Kernel::ALL.iter().map(|&kernel| jit(Some(kernel)).unwrap()).collect();
        for regex in &regexes {
            assert!(regex.is_native());
            assert_eq!(regex.find_iter(&text()).count(), 4000);
        }
        assert!(mappings("x").len() > before, "the generated code is not in the map");
        assert_eq!(mappings("wx"), [""; 0]);
        drop(regexes);
        assert_eq!(mappings("x").len(), before, "code outlives its regex");
    });
}

#[test]
fn without_executable_memory_auto_interprets_and_jit_says_so() {
    in_child_process(|| {
        let goes_native = || {
            let config = Config { native_after: Some(0), prefilter: false, ..Config::default() };
            let searcher = Searcher::new(&[PATTERN], &config).unwrap();
            for _ in 0..3 {
                assert_eq!(searcher.iter(Input::new(text().as_bytes())).count(), 4000);
            }
            searcher.is_native()
        };
        assert!(goes_native());
        refuse(libc::PROT_EXEC);
        assert!(!goes_native());
        let error = jit(None).unwrap_err();
        assert!(matches!(error, Error::Unsupported { engine: Engine::Jit, .. }), "{error:?}");
        assert!(error.to_string().contains("executable"), "{error}");
    });
}

/// Runs the calling test again in a process of its own, and `body` only there: a filter cannot be taken back.
fn in_child_process(body: impl FnOnce()) {
    const MARK: &str = "KLEENE_TEST_CHILD";
    if env::var_os(MARK).is_some() {
        return body();
    }
    let test = thread::current().name().expect("the harness names a thread after its test").to_owned();
    let output = Command::new(env::current_exe().unwrap()).args(["--exact", &test]).env(MARK, "1").output().unwrap();
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success() && stdout.contains(" 1 passed"), "{}\n{stdout}\n{stderr}", output.status);
}

/// From now on, this thread's `mmap` and `mprotect` fail when asked for all the permissions in `protection`.
fn refuse(protection: libc::c_int) {
    use libc::{BPF_ABS, BPF_ALU, BPF_AND, BPF_JEQ, BPF_JMP, BPF_LD, BPF_RET, BPF_W};
    let step = |code: u32, k: u32, jt, jf| libc::sock_filter { code: code as u16, k, jt, jf };
    let third_argument =
        std::mem::offset_of!(libc::seccomp_data, args) + 16 + 4 * usize::from(cfg!(target_endian = "big"));
    let mut steps = [
        step(BPF_LD | BPF_W | BPF_ABS, std::mem::offset_of!(libc::seccomp_data, nr) as u32, 0, 0),
        step(BPF_JMP | BPF_JEQ, libc::SYS_mmap as u32, 1, 0),
        step(BPF_JMP | BPF_JEQ, libc::SYS_mprotect as u32, 0, 4),
        step(BPF_LD | BPF_W | BPF_ABS, third_argument as u32, 0, 0),
        step(BPF_ALU | BPF_AND, protection as u32, 0, 0),
        step(BPF_JMP | BPF_JEQ, protection as u32, 0, 1),
        step(BPF_RET, libc::SECCOMP_RET_ERRNO | libc::EACCES as u32, 0, 0),
        step(BPF_RET, libc::SECCOMP_RET_ALLOW, 0, 0),
    ];
    let filter = libc::sock_fprog { len: steps.len() as u16, filter: steps.as_mut_ptr() };
    // SAFETY: `filter` points to `steps`, which the kernel copies during the call. The probe maps no file and no
    // fixed address.
    unsafe {
        assert_eq!(libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1_usize, 0_usize, 0_usize, 0_usize), 0);
        assert_eq!(libc::prctl(libc::PR_SET_SECCOMP, libc::SECCOMP_MODE_FILTER as usize, &raw const filter), 0);
        let probe = libc::mmap(std::ptr::null_mut(), 1, protection, libc::MAP_PRIVATE | libc::MAP_ANON, -1, 0);
        assert_eq!(probe, libc::MAP_FAILED, "the filter has no effect");
    }
}
