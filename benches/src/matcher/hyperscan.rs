//! Hyperscan in block mode. It is loaded at run time, so that its absence is only a skip.
#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_char, c_int, c_uint, c_void};
use std::ptr::{null, null_mut};
use std::sync::LazyLock;

use anyhow::{Result, anyhow, bail, ensure};
use libloading::Library;

use super::Matcher;
use crate::job::{Job, Model};

// From `hs_compile.h` and `hs_common.h`.
const CASELESS: c_uint = 1;
const UTF8: c_uint = 32;
const UCP: c_uint = 64;
const SOM_LEFTMOST: c_uint = 256;
const MODE_BLOCK: c_uint = 1;
const SCAN_TERMINATED: c_int = -3;

type Handle = *mut c_void;
/// Gets the pattern, start, end, flags and the running total. Returns 1 to stop the scan.
type OnMatch = extern "C" fn(c_uint, u64, u64, c_uint, &mut usize) -> c_int;

#[repr(C)]
struct CompileError {
    message: *const c_char,
    expression: c_int,
}

struct Api {
    version: unsafe extern "C" fn() -> *const c_char,
    compile_multi: unsafe extern "C" fn(
        *const *const c_char,
        *const c_uint,
        *const c_uint,
        c_uint,
        c_uint,
        *const c_void,
        *mut Handle,
        *mut *mut CompileError,
    ) -> c_int,
    free_compile_error: unsafe extern "C" fn(*mut CompileError) -> c_int,
    alloc_scratch: unsafe extern "C" fn(Handle, *mut Handle) -> c_int,
    scan: unsafe extern "C" fn(Handle, *const u8, c_uint, c_uint, Handle, OnMatch, &mut usize) -> c_int,
    free_scratch: unsafe extern "C" fn(Handle) -> c_int,
    free_database: unsafe extern "C" fn(Handle) -> c_int,
    _library: Library,
}

fn api() -> Result<&'static Api> {
    static API: LazyLock<Result<Api, libloading::Error>> = LazyLock::new(|| {
        // SAFETY: this is the system's Hyperscan 5, each symbol has the type that its header
        // declares, and the library is never unloaded.
        unsafe {
            let library = Library::new(if cfg!(target_os = "macos") { "libhs.5.dylib" } else { "libhs.so.5" })?;
            Ok(Api {
                version: *library.get(b"hs_version")?,
                compile_multi: *library.get(b"hs_compile_multi")?,
                free_compile_error: *library.get(b"hs_free_compile_error")?,
                alloc_scratch: *library.get(b"hs_alloc_scratch")?,
                scan: *library.get(b"hs_scan")?,
                free_scratch: *library.get(b"hs_free_scratch")?,
                free_database: *library.get(b"hs_free_database")?,
                _library: library,
            })
        }
    });
    API.as_ref().map_err(|error| anyhow!("{error}"))
}

pub fn version() -> Result<String> {
    // SAFETY: `hs_version` returns a static C string.
    let text = unsafe { CStr::from_ptr((api()?.version)()) }.to_string_lossy();
    Ok(text.split(' ').next().unwrap_or_default().into())
}

pub fn build(job: &Job) -> Result<Box<dyn Matcher>> {
    let api = api()?;
    let when = |wanted: bool, flags: c_uint| if wanted { flags } else { 0 };
    let flags = when(job.case_insensitive, CASELESS)
        | when(job.unicode, UTF8 | UCP)
        | when(job.model == Model::CountSpans, SOM_LEFTMOST);
    let patterns = job.patterns.iter().map(|pattern| CString::new(pattern.as_str()));
    let patterns = patterns.collect::<Result<Vec<_>, _>>()?;
    let pointers: Vec<_> = patterns.iter().map(|pattern| pattern.as_ptr()).collect();
    let count = c_uint::try_from(patterns.len())?;
    let (flags, ids) = (vec![flags; patterns.len()], Vec::from_iter(0..count));
    let (mut database, mut error) = (null_mut(), null_mut());
    // SAFETY: the three arrays hold `count` items each and outlive the call. On failure `error`
    // points to a message, which is copied before it is freed.
    unsafe {
        let (patterns, flags, ids) = (pointers.as_ptr(), flags.as_ptr(), ids.as_ptr());
        if (api.compile_multi)(patterns, flags, ids, count, MODE_BLOCK, null(), &mut database, &mut error) != 0 {
            let message = CStr::from_ptr((*error).message).to_string_lossy().into_owned();
            (api.free_compile_error)(error);
            bail!(message);
        }
    }
    Ok(Box::new(Hyperscan { api, database, scratch: null_mut() }))
}

struct Hyperscan {
    api: &'static Api,
    database: Handle,
    scratch: Handle,
}

impl Hyperscan {
    fn scan(&mut self, haystack: &[u8], on_match: OnMatch) -> Result<usize> {
        if self.scratch.is_null() {
            // SAFETY: the database is live, and a null scratch asks for a new one.
            let status = unsafe { (self.api.alloc_scratch)(self.database, &mut self.scratch) };
            ensure!(status == 0, "hs_alloc_scratch returned {status}");
        }
        let (length, mut total) = (c_uint::try_from(haystack.len())?, 0);
        // SAFETY: the database and its scratch are live and ours alone, the haystack has
        // `length` bytes, and `total` outlives the call.
        let status =
            unsafe { (self.api.scan)(self.database, haystack.as_ptr(), length, 0, self.scratch, on_match, &mut total) };
        ensure!(status == 0 || status == SCAN_TERMINATED, "hs_scan returned {status}");
        Ok(total)
    }
}

impl Matcher for Hyperscan {
    fn count(&mut self, haystack: &[u8]) -> Result<usize> {
        extern "C" fn add_one(_: c_uint, _: u64, _: u64, _: c_uint, total: &mut usize) -> c_int {
            *total += 1;
            0
        }
        self.scan(haystack, add_one)
    }

    fn count_spans(&mut self, haystack: &[u8]) -> Result<usize> {
        extern "C" fn add_length(_: c_uint, start: u64, end: u64, _: c_uint, total: &mut usize) -> c_int {
            *total += (end - start) as usize;
            0
        }
        self.scan(haystack, add_length)
    }

    fn is_match(&mut self, haystack: &[u8]) -> Result<bool> {
        extern "C" fn stop(_: c_uint, _: u64, _: u64, _: c_uint, total: &mut usize) -> c_int {
            *total = 1;
            1
        }
        Ok(self.scan(haystack, stop)? == 1)
    }
}

impl Drop for Hyperscan {
    fn drop(&mut self) {
        // SAFETY: both came from this library and are freed once; a null scratch is allowed.
        unsafe {
            (self.api.free_scratch)(self.scratch);
            (self.api.free_database)(self.database);
        }
    }
}
