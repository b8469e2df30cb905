//! Native code, held against the evaluator.

use crate::support::Folder;
use fastrand::Rng;

/// Writes programs that loop for long enough to meet safe points, and whose values now and then change their sort.
struct Author {
    random: Rng,
    /// Whether to use only the words that Apple Logo II has too.
    is_plain: bool,
}

impl Author {
    fn pick(&mut self, choices: &str) -> String {
        let choices: Vec<&str> = choices.split('|').collect();
        choices[self.random.usize(..choices.len())].into()
    }

    fn value(&mut self, depth: u32) -> String {
        let Some(less) = depth.checked_sub(1) else { return self.pick(":a|:b|:n|:g|:a|:b|0|1|2|-3|0.5|7|4") };
        let [a, b] = [(); 2].map(|()| self.value(less));
        match self.random.u32(..if self.is_plain { 9 } else { 16 }) {
            0..3 => format!("({a} {} {b})", self.pick("+|-|*|+")),
            3 => format!("({a} / {})", self.pick("2|3|0.25|:k")),
            4 => format!("(remainder round {a} {})", self.pick("2|7|:k|-5")),
            5 => format!("({} {a})", self.pick("int|round|sin|cos|sqrt 1 + 0 *")),
            6 => format!("({} {a} {b})", self.pick("p|q|p|q|count list|first list|last list")),
            7 => format!("(item 1 + remainder :k 3 {})", self.pick(":l|:l|123")),
            8 => format!("({} {a} {b} 2)", self.pick("sum|product")),
            9 => format!("(ifelse {} [{a}] [{b}])", self.test(less)),
            10 => format!("({} {a})", self.pick("abs|minus")),
            11 => format!("(modulo {a} {})", self.pick("4|:k|2.5")),
            12 => format!("(mditem list modulo round {a} 2 1 :m)"),
            13 => {
                format!("(reduce [?1 + ?2] {} :l)", self.pick("map [? * #]|map.se [list ? 1]|fput 1 filter [? > :k]"))
            }
            14 => format!("(item modulo round {a} 3 :v)"),
            _ => format!("(r 3 {a})"),
        }
    }

    fn test(&mut self, depth: u32) -> String {
        let [a, b] = [(); 2].map(|()| self.value(depth));
        match self.random.u32(..6) {
            0 => format!("({} {a} < 3 {b} > 0)", self.pick("and|or")),
            1 => format!("(emptyp butfirst {a})"),
            _ => format!("({a} {} {b})", self.pick("<|>|=")),
        }
    }

    fn block(&mut self, depth: u32) -> String {
        (0..self.random.usize(1..4)).map(|_| self.statement(depth)).collect::<Vec<_>>().join(" ")
    }

    fn statement(&mut self, depth: u32) -> String {
        let (less, value, name) = (depth.saturating_sub(1), self.value(2), self.pick("a|b|g"));
        let (simple, all) = if self.is_plain { (4, 6) } else { (7, 13) };
        match self.random.u32(..if depth == 0 { simple } else { all }) {
            0 | 1 => format!("make \"{name} remainder round {value} 50"),
            2 => format!("local \"g make \"g :n make \"{name} {}", self.value(1)),
            3 => format!("pprop \"t :k {value} make \"s remainder :s * 3 + round gprop \"t :k 1009"),
            4 if self.is_plain => format!("repeat 3 [{}]", self.block(less)),
            5 if self.is_plain => format!("if {} [{}] [{}]", self.test(1), self.block(less), self.block(less)),
            4 => format!("setitem modulo :n 3 :v {}", self.value(1)),
            5 => format!("mdsetitem list 1 modulo :n 2 :m {}", self.value(1)),
            6 => format!("localmake \"{name} {}", self.value(1)),
            7 => format!("repeat 3 [{}]", self.block(less)),
            8 => format!("ifelse {} [{}] [{}]", self.test(1), self.block(less), self.block(less)),
            9 => format!("for [{name} {}] [{}]", self.pick("1 3|2 0|0 :k 2|1 2 0.5"), self.block(less)),
            10 => format!("foreach {} [make \"b ? {}]", self.pick(":l|\"42"), self.block(less)),
            11 => format!(
                "localmake \"w{depth} 0 while [:w{depth} < 3] [make \"w{depth} :w{depth} + 1 {}]",
                self.block(less)
            ),
            _ => format!("if {} [stop]", self.test(1)),
        }
    }

    fn program(seed: u64, is_plain: bool) -> String {
        let mut author = Author { random: Rng::with_seed(seed), is_plain };
        let (first, second, leaf) = (author.block(2), author.block(2), author.pick(":a + :b|:a - :g|:b"));
        let arrays = "make \"v listtoarray [1 2 3] make \"v (listtoarray [1 2 3] 0) \
                      make \"m (listtoarray list (listtoarray [1 2] 0) (listtoarray [3 4] 0) 0)";
        let (arrays, clock) = if is_plain { ("", "") } else { (arrays, "timemilli") };
        format!(
            "to p :a :b\nif :a > :b [output q :b :a]\noutput {leaf}\nend\n\
             to q :b :c\nlocal \"a\nmake \"a remainder round :c 5\nif :a > 2 [output p :a - 9 :a]\noutput :a + :b\nend\n\
             to r :n :a\nif :n = 0 [output :a]\noutput 1 + r :n - 1 :a / 2\nend\n\
             to work :n :a :b\n{first}\n{second}\nmake \"s remainder :s + round :a + :b + :g 1009\nend\n\
             to turns :n\nif :n = 0 [stop]\nmake \"k remainder :n 6\n\
             if 0 = remainder :n 97 [make \"g item 1 + remainder :n 4 [x 2.5 [] 1e30]]\n\
             catch \"error [work :n :k 2]\nif 0 = remainder :n 97 [show error make \"g word 1 2]\n\
             if 0 = remainder :n 40 [(print :s :g {clock})]\nturns :n - 1\nend\n\
             make \"g 1 make \"s 0 make \"l [3 1 4] {arrays}\nturns 400\nprint \"done\n"
        )
    }
}

/// What a program prints, which must be the same in the evaluator, in hot code and with all compiled at once.
fn agreed(dialect: &str, program: &str) -> String {
    let folder = Folder::new();
    let run = |way| folder.run(&["repl", "--dialect", dialect, "--virtual-time", "--timeout", "60", way], program);
    let expected = run("--no-native");
    for way in ["--native-at-once", "--speed=max"] {
        let found = run(way);
        assert_eq!((found.status, &found.stdout), (0, &expected.stdout), "{way} {}\n{program}", found.stderr);
    }
    expected.stdout
}

#[test]
fn made_up_programs_print_the_same_at_the_same_virtual_times() {
    let seeds = std::env::var("NATIVE_SEEDS").map_or(12, |count| count.parse().unwrap());
    for seed in 0..seeds {
        let dialect = ["msw", "msw", "apple2"][seed as usize % 3];
        let printed = agreed(dialect, &Author::program(seed, dialect == "apple2"));
        assert!(printed.lines().count() > 10 && printed.to_lowercase().ends_with("done\n"), "{printed}");
    }
}

#[test]
fn a_hot_loop_follows_a_redefinition_and_a_trace() {
    let program = "to f :x\noutput :x + 1\nend\nmake \"t 0\n\
        repeat 200000 [make \"t f :t if repcount = 150000 [define \"f [[x] [output :x + 2]]] \
        if repcount = 199999 [trace \"f]]\nprint :t\n";
    assert_eq!(agreed("ucb", program), "( f 249998 )\nf outputs 250000\n250000\n");
}

#[test]
fn an_error_in_a_procedure_in_line_names_it_and_sees_its_variables() {
    let program = "to inner :x\nlocalmake \"y :x - 150000\noutput 1 / :y\nend\nto outer\nfor [i 1 200000] [make \"t inner :i]\nend\n\
        make \"erract [(print :i :x :y) throw \"toplevel]\nouter\nern \"erract\nouter\nprint namep \"y\n";
    let printed = agreed("ucb", program);
    assert!(
        printed.contains("150000 150000 0\n") && printed.contains("in inner") && printed.ends_with("false\n"),
        "{printed}"
    );
}

#[test]
fn tail_calls_between_procedures_take_no_room_and_deep_calls_return() {
    let program = "to ping :n\nlocalmake \"a 1\nif :n = 0 [output :b]\noutput pong :n - 1\nend\n\
        to pong :b\nif 0 = remainder :b 50 [run []]\noutput ping :b\nend\n\
        to deep :n\nif :n = 0 [output 0]\noutput 1 + deep :n - 1\nend\nprint ping 1500000\nprint deep 100000\n";
    for way in ["--native-at-once", "--speed=max"] {
        let finished = Folder::new().run(&["repl", "--dialect", "ucb", "--max-memory", "20M", way], program);
        assert_eq!(finished.stdout, "0\n100000\n");
    }
}

#[test]
fn a_timer_and_the_time_limit_interrupt_a_hot_loop() {
    let program = "make \"n 0 make \"ticks 0 settimer 17 100 [make \"ticks :ticks + 1]\n\
        while [:ticks < 4] [make \"n :n + 1]\ncleartimer 17 print :n\n";
    assert!(agreed("msw", program).trim().parse::<u32>().unwrap() > 300_000);
    let endless = ["run", "--dialect", "ucb", "--native-at-once", "--timeout", "0.3", "-e", "forever [make \"x 1]"];
    assert!(Folder::new().run(&endless, "").stderr.contains("the time limit has passed"));
}
