//! The options that MSWLogo's shortcuts give, in either letter case, as in `-H 500 -W 700 -F -L game.lgo`.

use std::ffi::OsString;

/// The arguments, with MSWLogo's options spelled as ours. `-h` asks for help unless a number follows, and after `run`,
/// `-e` gives code. What follows `script` or `--` is not ours to change.
pub fn respelled(given: Vec<OsString>) -> Vec<OsString> {
    let is_number = |text: &str| text.parse::<u32>().is_ok();
    let (mut ours, mut takes_code) = (Vec::new(), false);
    let mut given = given.into_iter().peekable();
    ours.extend(given.next());
    while let Some(argument) = given.next() {
        let text = argument.to_str().unwrap_or_default().to_owned();
        let has_number = given.peek().and_then(|next| next.to_str()).is_some_and(is_number);
        takes_code |= text == "run";
        match text.to_lowercase().split_at_checked(2).unwrap_or_default() {
            _ if text == "script" || text == "--" => ours.extend([argument].into_iter().chain(given.by_ref())),
            _ if text == "-e" && takes_code => ours.extend([argument].into_iter().chain(given.next())),
            ("-l", "") => {}
            ("-f", "") => ours.push("--fixed".into()),
            ("-p", "") => ours.push("--perspective".into()),
            ("-e", "") => ours.push("--expert".into()),
            ("-w", "") => ours.push("--width".into()),
            ("-h", "") if has_number || text == "-H" => ours.push("--height".into()),
            ("-w", pixels) if is_number(pixels) => ours.push(format!("--width={pixels}").into()),
            ("-h", pixels) if is_number(pixels) => ours.push(format!("--height={pixels}").into()),
            _ => ours.push(argument),
        }
    }
    ours
}
