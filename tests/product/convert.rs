//! `convert`.

use crate::support::{DIALECTS, Finished, Folder};
use fastrand::Rng;

fn convert(from: &str, to: &str, program: &str) -> Finished {
    Folder::new().run(&["convert", "--dialect", from, "--to", to, "-"], program)
}

/// What a program prints, and the lines that it draws.
fn behaviour(dialect: &str, program: &str) -> (String, String) {
    let folder = Folder::new();
    let finished = folder.run(&["run", "--dialect", dialect, "--seed", "1", "--turtle-path", "path", "-"], program);
    assert_eq!((finished.status, &*finished.stderr), (0, ""), "{dialect}:\n{program}");
    (finished.stdout, std::fs::read_to_string(folder.path("path")).unwrap())
}

fn assert_faithful(from: &str, to: &str, program: &str) -> String {
    let translation = convert(from, to, program);
    assert_eq!(translation.status, 0, "{from} to {to}: {}\n{program}", translation.stderr);
    assert_eq!(
        behaviour(from, program),
        behaviour(to, &translation.stdout),
        "{from}:\n{program}\n{to}:\n{}",
        translation.stdout
    );
    translation.stdout
}

/// Writes Berkeley Logo that stays on every screen, and within every dialect's integers.
struct Author {
    random: Rng,
    /// The variables in view, and how many procedures may be called.
    variables: Vec<&'static str>,
    procedures: usize,
}

impl Author {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn number(&mut self, depth: u32) -> String {
        let Some(less) = depth.checked_sub(1) else {
            return if self.random.bool() {
                self.random.i32(-9..20).to_string()
            } else {
                self.pick(&self.variables.clone()).into()
            };
        };
        let [a, b] = [(); 2].map(|()| self.number(less));
        match self.random.u32(..11) {
            0..3 => format!("({a} {} {b})", self.pick(&["+", "-", "*"])),
            3 => format!("({a} - {b} - 3 * {a})"),
            4 => format!("({} {a} 7)", self.pick(&["remainder", "modulo"])),
            5 => format!("(int {a} / 4)"),
            6 => format!("(ifelse {} [{a}] [{b}])", self.test(less)),
            7 if self.procedures > 0 => format!("(f{} {a})", self.random.usize(..self.procedures)),
            8 => format!("({} {})", self.pick(&["count", "first", "last", "reduce \"sum"]), self.list(less)),
            9 => format!("(sum {a} {b} (random 5))"),
            _ => format!("(minus {a})"),
        }
    }

    fn list(&mut self, depth: u32) -> String {
        let [a, b] = [(); 2].map(|()| self.number(depth.saturating_sub(1)));
        match self.random.u32(..5) {
            0 => format!("(list {a} {b})"),
            1 => format!("(fput {a} [1 2])"),
            2 => format!("(map [? * 2 + {a}] [3 4 5])"),
            3 => format!("(lput {a} filter [? > {b}] [1 5 9])"),
            _ => format!("(reverse sentence {a} [6 7])"),
        }
    }

    fn test(&mut self, depth: u32) -> String {
        let [a, b] = [(); 2].map(|()| self.number(depth));
        match self.random.u32(..5) {
            0 => format!("(not {a} = {b})"),
            1 => format!("({} {a} < 5 {b} > 0)", self.pick(&["and", "or"])),
            2 => format!("(memberp {a} [0 1 2 3 5 8])"),
            _ => format!("({a} {} {b})", self.pick(&["<", ">", "=", "<=", ">=", "<>"])),
        }
    }

    fn within(&mut self, variable: &'static str, depth: u32) -> String {
        self.variables.push(variable);
        let body = self.block(depth);
        self.variables.pop();
        body
    }

    fn block(&mut self, depth: u32) -> String {
        (0..self.random.usize(1..4))
            .map(|_| self.statement(depth))
            .collect::<Vec<_>>()
            .join(self.pick(&[" ", " ; so\n"]))
    }

    fn statement(&mut self, depth: u32) -> String {
        let (less, number) = (depth.saturating_sub(1), self.number(2));
        match self.random.u32(..if depth == 0 { 6 } else { 13 }) {
            0 => format!("print {number}"),
            1 => format!("{} list \"a {}", self.pick(&["print", "show"]), self.list(1)),
            2 => format!("print {}", self.test(1)),
            3 => format!("make \"g remainder {number} 10"),
            4 => format!("fd remainder {number} 30 rt 90 * {} fd 5 home", self.number(1)),
            5 => format!("setxy (remainder {number} 40) 7 {} setx 0", self.pick(&["pu", "pd"])),
            6 => format!("if {} [{}]", self.test(1), self.block(less)),
            7 => format!("ifelse {} [{}] [{}]", self.test(1), self.block(less), self.block(less)),
            8 => format!("repeat 2 [print repcount {}]", self.block(less)),
            9 => {
                format!("for [{} 3 1] [{}]", ["i", "j"][less as usize], self.within([":i", ":j"][less as usize], less))
            }
            10 => {
                format!("make \"w{depth} 2 while [:w{depth} > 0] [make \"w{depth} :w{depth} - 1 {}]", self.block(less))
            }
            11 => format!("foreach [2 4] [[e{less}] {}]", self.within([":e0", ":e1"][less as usize], less)),
            _ => format!("test {} iftrue [print 1] iffalse [print 2]", self.test(1)),
        }
    }

    fn program(seed: u64) -> String {
        let mut author = Author { random: Rng::with_seed(seed), variables: vec![":g", ":n"], procedures: 0 };
        let mut text = "make \"g 1\n".to_owned();
        for index in 0..2 {
            let (test, early, late) = (author.test(1), author.number(1), author.number(2));
            text += &format!(
                "to f{index} :n\nlocal \"t\nmake \"t remainder :n 10\nmake \"n :t\nif {test} [output remainder {early} 10]\noutput remainder {late} 10\nend\n"
            );
            author.procedures += 1;
        }
        text += &format!("to main :n\n{}\nif :n > 2 [stop]\n{}\nend\n", author.block(2), author.block(2));
        text + "main 2\nmain 3\n"
    }
}

/// Each program goes from Berkeley Logo to one dialect, and from there to another, until every pair has been tried.
#[test]
fn generated_programs_print_and_draw_the_same_in_every_dialect() {
    for (seed, (first, second)) in
        (1983..).zip(DIALECTS.iter().flat_map(|first| DIALECTS.map(|second| (first, second))))
    {
        let translation = assert_faithful("ucb", first, &Author::program(seed));
        // Helpers set variables by name, which may earn a warning the second time.
        let again = convert(first, second, &translation);
        let lacks_catch = second == "msw-early" && again.stderr.contains("CATCH: msw-early has no such word");
        assert!(
            again.status <= 1 && (lacks_catch || behaviour(second, &again.stdout) == behaviour(first, &translation)),
            "{first} to {second}:\n{}",
            again.stdout
        );
    }
}

#[test]
fn procedures_infix_and_comments_change_their_form() {
    let program = "; Squares\nto square :side  ; one of them\nif :side < 2 * 5 [stop]\nrepeat 4 [fd :side rt 90]\nend\nsquare 30\n";
    let power = assert_faithful("ucb", "power", program);
    let expected = "; Squares\nmake \"square [ procedure [ [ :side ] ]\n   ; one of them\n   if < :side * 2 5 [ stop ] [ ]\n   repeat 4 [ fd :side rt 90 ]\n]\n\nsquare 30\n";
    assert!(power.ends_with(expected), "{power}");
    let apple = assert_faithful("power", "apple", &power);
    assert!(
        apple.contains("REM [Squares]\nTO SQUARE :SIDE\nREM [one of them]\nIF :SIDE < 2 * 5 [STOP] []\n"),
        "{apple}"
    );
    assert!(Folder::new().run(&["detect", "-"], &apple).stdout.starts_with("-\tapple\t"));
}

#[test]
fn what_a_dialect_takes_for_granted_goes_with_the_program() {
    for (from, to, program) in [
        (
            "apple",
            "ucb",
            "PR QUOTIENT 7 2\nREPEAT 2.5 [PR 1 < 2]\nCIRCLER 20\nTO COUNT.UP :LIST\nPR FIRST :LIST\nEND\nMAKE \"STARTUP [COUNT.UP [A]]",
        ),
        (
            "apple",
            "power",
            "TO PEN.UP :X\nIF :X = \"yes [PR \"SAME]\nEND\nTO TELL\nPEN.UP \"YES\nEND\nMAKE \"TELL 1\nMAKE \"STARTUP [TELL PR :TELL]",
        ),
        (
            "power",
            "ucb",
            "make \"a-b [ procedure [ [ :x ] [ :y ] [ :z ] ] show :y show :z pr = :x \"A type fput \"ab \"c ]\na-b \"a ( a-b \"A 1 )\n+ 1 2\npr reverse [ 1 2 ]",
        ),
        ("msw-early", "msw", "print 7 / 2; print 2 ^ 3 ! both are whole\nprint 7 \\ 4"),
        (
            "ucb",
            "apple2",
            "to twice :list\nrepeat 2 :list\nend\ntwice [print 1 >= 2]\nprint case 1 + 2 [[[1 2] \"low] [else \"high]]\nprint and [1 > 2] [1 / 0 = 1]",
        ),
    ] {
        let translation = convert(from, to, program);
        assert_eq!(translation.status, 0, "{}", translation.stderr);
        assert_eq!(behaviour(from, program).0, behaviour(to, &translation.stdout).0, "{}", translation.stdout);
    }
}

#[test]
fn colours_are_renumbered() {
    for (from, to, program, expected) in [
        ("apple", "ucb", "SETPC 5", "setpc 1"),
        ("ucb", "apple", "setpc 7", "SETPC 1"),
        ("ucb", "msw", "setpc [100 50 0]", "setpc [255 128 0]"),
        ("ucb", "power", "setpc 4", "settpn 4 0"),
        ("apple", "msw", "SETPC RANDOM 6", "setpc item 1 + (random 6) [0 7 2 5 14 1]"),
    ] {
        let translation = convert(from, to, program);
        assert!(translation.status == 0 && translation.stdout.ends_with(&format!("{expected}\n")), "{translation:?}");
    }
}

#[test]
fn what_cannot_be_translated_is_marked_in_place_and_reported() {
    for (to, line, reason) in [
        ("power", "run sentence \"fd 10", "made while the program runs"),
        ("apple", "tone 440 100", "apple has no such word"),
        ("apple", "print 1 / 3", "other digits"),
        ("apple", "setpc 3", "no such colour"),
        ("power", "show {1 2}", "no way to write"),
        ("msw", "define \"f [[] [fd 1]]", "procedures as data"),
        ("power", "mystery 3", "unknown"),
    ] {
        let translation = convert("ucb", to, &format!("print 1\n{line}\nprint 2\n"));
        let lines: Vec<String> = translation.stdout.lines().rev().take(4).map(str::to_lowercase).collect();
        assert!(
            lines[2].contains("convert:") && lines[2].contains(reason) && lines[3] == "print 1",
            "{}",
            translation.stdout
        );
        assert!(
            translation.status == 1
                && translation.stderr.lines().any(|line| line.starts_with("-:2:") && line.contains(reason)),
            "{translation:?}"
        );
    }
}
