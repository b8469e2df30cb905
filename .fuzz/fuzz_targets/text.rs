#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| powerlogo::fuzzing::text(bytes));
