//! Programs made up at random.

use fastrand::Rng;

/// Writes Berkeley Logo that stays on every screen, and within every dialect's integers.
pub struct Author {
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

    /// An instruction of one of the kinds that some dialect would do otherwise, word for word.
    fn awkward_statement(&mut self, kind: usize) -> String {
        let (number, small) = (self.number(1), self.random.u32(2..30));
        match kind {
            0 => format!("print round {} {small}0", self.pick(&["ln", "log10"])),
            1 => format!("print count first [{{a {small} c}} d] print equalp [{{x}}] [{{x}}]"),
            2 => format!(
                "make \"q {} / 4 print {}",
                4 * small,
                self.pick(&["count :q", "ascii last :q", "emptyp bf bf word :q 1"])
            ),
            3 => format!(
                "make \"a {small}000000 {} :a * 5 + {number} print round heading",
                self.pick(&["rt", "lt", "seth"])
            ),
            4 => format!("local \"slot print namep \"slot make \"slot {number} print namep \"slot"),
            5 => format!("print round arctan {} print round (arctan -{small} {number})", self.pick(&["-1", "-3"])),
            6 => format!("print remainder {small}000000001 10"),
            _ => format!("print char {}", 200 + small),
        }
    }

    pub const AWKWARD_KINDS: usize = 8;

    /// A program that only defines `main`, which has one awkward instruction.
    pub fn awkward_program(seed: u64, kind: usize) -> String {
        let mut author = Author { random: Rng::with_seed(seed), variables: vec![":n"], procedures: 0 };
        format!("to main :n\n{}\nend\n", author.awkward_statement(kind))
    }

    pub fn program(seed: u64) -> String {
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
