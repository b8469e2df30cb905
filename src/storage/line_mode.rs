//! The settings of a serial line, as DOS's MODE command spells them.

/// A setting that is `None` stays as it is.
#[derive(Default, Debug, PartialEq)]
pub struct LineMode {
    pub baud: Option<u32>,
    pub parity: Option<Parity>,
    pub data_bits: Option<u8>,
    pub stop_bits: Option<u8>,
    pub flow: Option<Flow>,
    pub terminal_ready: Option<bool>,
    pub request_to_send: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Parity {
    None,
    Odd,
    Even,
    /// The bit is always 1, or always 0.
    Mark,
    Space,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flow {
    None,
    Software,
    Hardware,
}

impl LineMode {
    /// Reads `com1:9600,n,8,1,x`, in which any part may be empty or left out, or `com1 baud=96 parity=n xon=on`.
    pub fn parse(text: &str) -> Option<LineMode> {
        let text = text.trim().to_lowercase();
        let settings = match text.strip_prefix("com") {
            Some(port) => {
                port.trim_start_matches(|letter: char| letter.is_ascii_digit()).trim_start_matches([':', ' '])
            }
            None => text.rsplit(':').next()?.trim(),
        };
        let mut mode = LineMode::default();
        if settings.contains('=') {
            let spaced = settings.replace('=', " = ").replace(',', " ");
            for setting in spaced.split_whitespace().collect::<Vec<_>>().chunks(3) {
                let &[name, "=", value] = setting else { return None };
                mode.set(name, value)?;
            }
            return Some(mode);
        }
        let parts: Vec<&str> = settings.split(',').map(str::trim).collect();
        if settings.is_empty() || parts.len() > 5 {
            return None;
        }
        mode.flow = Some(Flow::None);
        let named = ["baud", "parity", "data", "stop", "retry"].into_iter().zip(parts);
        named.filter(|(_, value)| !value.is_empty()).try_for_each(|(name, value)| mode.set(name, value))?;
        Some(mode)
    }

    fn set(&mut self, name: &str, value: &str) -> Option<()> {
        const SPEEDS: [u32; 9] = [110, 150, 300, 600, 1200, 2400, 4800, 9600, 19200];
        const PARITIES: [(&str, Parity); 5] = [
            ("none", Parity::None),
            ("odd", Parity::Odd),
            ("even", Parity::Even),
            ("mark", Parity::Mark),
            ("space", Parity::Space),
        ];
        match (name, value) {
            // The first two digits of a speed will do.
            ("baud", _) => {
                let short = SPEEDS.into_iter().find(|known| known.to_string()[..2] == *value);
                self.baud = Some(short.or(value.parse().ok().filter(|&baud| baud > 0))?);
            }
            ("parity", _) => self.parity = Some(PARITIES.iter().find(|(name, _)| name.starts_with(value))?.1),
            ("data", _) => self.data_bits = Some(value.parse().ok().filter(|bits| (5..=8).contains(bits))?),
            ("stop", "1") => self.stop_bits = Some(1),
            // With five data bits, the hardware makes one and a half of two.
            ("stop", "1.5" | "2") => self.stop_bits = Some(2),
            ("retry", "x") | ("xon", "on") => self.flow = Some(Flow::Software),
            ("retry", "p") | ("octs" | "odsr", "on") | ("rts" | "dtr", "hs") => self.flow = Some(Flow::Hardware),
            ("xon" | "octs" | "odsr", "off") => self.flow = self.flow.or(Some(Flow::None)),
            ("dtr", "on" | "off") => self.terminal_ready = Some(value == "on"),
            ("rts", "on" | "off" | "tg") => self.request_to_send = Some(value != "off"),
            // These say what DOS does about a busy or a silent port, for which ours always waits.
            ("retry", "b" | "e" | "r" | "n" | "none") | ("to" | "idsr", "on" | "off") => {}
            _ => return None,
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_spellings_say_the_same() {
        let wanted = LineMode {
            baud: Some(9600),
            parity: Some(Parity::Mark),
            data_bits: Some(7),
            stop_bits: Some(2),
            flow: Some(Flow::Software),
            ..LineMode::default()
        };
        for text in
            ["COM1:96,m,7,1.5,x", "com12 9600, MARK, 7, 2, X", "com2: baud=9600 parity=m data=7 stop=2 xon=on octs=off"]
        {
            assert_eq!(LineMode::parse(text).as_ref(), Some(&wanted), "{text}");
        }
    }

    #[test]
    fn parts_may_be_left_out_but_not_be_wrong() {
        let mode = LineMode::parse("com1:12,,8,,p").unwrap();
        assert_eq!((mode.baud, mode.parity, mode.flow), (Some(1200), None, Some(Flow::Hardware)));
        assert_eq!(
            ["", "com1:", "com1:96,q", "com1:96,n,9", "com1 baud=", "96,n,8,1,p,p"].map(LineMode::parse),
            [const { None }; 6]
        );
    }
}
