//! Time and memory at two sizes of a job, beyond those of starting up.

use crate::{heading, megabytes, powerlogo, timed};

/// Each with its smaller `:n`. The last three keep nothing, so their memory should not grow at all.
const JOBS: [(&str, u32, &str); 10] = [
    ("a list", 500_000, "make \"l iseq 1 :n print count map [? + 1] reverse :l"),
    ("a word", 1_000_000, "make \"w \"|| repeat :n [make \"w word :w \"a] until [emptyp :w] [make \"w butfirst :w]"),
    ("an array", 1_000_000, "make \"a array :n for [i 1 :n] [setitem :i :a :i]"),
    ("recursion", 200_000, "define \"f [[n] [if :n = 0 [output 0]] [output 1 + f :n - 1]] print f :n"),
    ("variables", 100_000, "repeat :n [make word \"v repcount 1]"),
    ("properties", 50_000, "repeat :n [pprop \"p word \"k repcount 1]"),
    ("procedures", 5_000, "repeat :n [define word \"p repcount [[] [make \"x 1]] run (list word \"p repcount)]"),
    ("lines", 200_000, "repeat :n [forward 5 right 1]"),
    ("garbage and cycles", 500_000, "repeat :n [make \"c list gensym 1 .setbf :c :c]"),
    ("lists that are run", 30_000, "repeat :n [run (list \"make \"\"x repcount \"+ 1)]"),
];

pub fn at_ten_times() {
    let measure = |size: u32, code: &str| {
        let mut command = powerlogo(&["run", "--dialect", "ucb", "-e", &format!("make \"n {size} {code}")]);
        ((0..3).map(|_| timed(&mut command).0).fold(f64::MAX, f64::min), megabytes(&command))
    };
    let (start_time, start_memory) = measure(0, "");
    heading("ten times the size", "before", "after", "ratio");
    for (name, size, code) in JOBS {
        let [(time, memory), (more_time, more_memory)] = [size, 10 * size]
            .map(|size| measure(size, code))
            .map(|(time, memory)| (time - start_time, memory - start_memory));
        print!(
            "\n{name:24} {:9.1} ms {:9.1} ms {:7.1} {memory:8.1} MB {more_memory:8.1} MB",
            time * 1e3,
            more_time * 1e3,
            more_time / time
        );
    }
}
