//! The `.info` file that gives a project its icon on an Amiga's Workbench.

/// What is added to the name of a file, to name its icon.
pub const SUFFIX: &str = ".info";

const WIDTH: u16 = 32;
const HEIGHT: u16 = 14;
const PROJECT: u8 = 4;
/// Lets Workbench choose where the icon goes.
const NO_POSITION: u32 = 0x8000_0000;

/// A sheet of paper with a turtle's triangle on it, in Workbench's four pens.
fn pen(x: u16, y: u16) -> u8 {
    match (x, y) {
        _ if !(2..WIDTH - 2).contains(&x) || y == 0 || y == HEIGHT - 1 => 1,
        (_, 3..=10) if x.abs_diff(WIDTH / 2) <= y - 3 => 3,
        _ => 2,
    }
}

pub fn project_icon(default_tool: &[u8], tool_types: &[Vec<u8>]) -> Vec<u8> {
    let mut file = vec![0; 78 + 20];
    let mut set = |offset: usize, bytes: &[u8]| file[offset..][..bytes.len()].copy_from_slice(bytes);
    let size = [WIDTH.to_be_bytes(), HEIGHT.to_be_bytes()].concat();
    set(0, &[0xE3, 0x10, 0, 1]);
    set(12, &size);
    // The gadget shows an image, and is selected by a click; that it has an image is told by a pointer that is not 0.
    set(16, &[0, 4, 0, 3, 0, 1, 0, 0, 0, 1]);
    set(48, &[PROJECT]);
    set(53, &[u8::from(!default_tool.is_empty())]);
    set(57, &[u8::from(!tool_types.is_empty())]);
    set(58, &[NO_POSITION.to_be_bytes(); 2].concat());
    set(74, &4096_u32.to_be_bytes());
    set(78 + 4, &size);
    set(78 + 8, &[0, 2, 0, 0, 0, 1, 3]);
    for (plane, y) in (0..2).flat_map(|plane| (0..HEIGHT).map(move |y| (plane, y))) {
        file.extend((0..WIDTH).fold(0_u32, |row, x| row << 1 | u32::from(pen(x, y) >> plane & 1)).to_be_bytes());
    }
    let string = |text: &[u8]| [&(text.len() as u32 + 1).to_be_bytes(), text, &[0]].concat();
    if !default_tool.is_empty() {
        file.extend(string(default_tool));
    }
    if !tool_types.is_empty() {
        file.extend((4 * (tool_types.len() as u32 + 1)).to_be_bytes());
        file.extend(tool_types.iter().flat_map(|text| string(text)));
    }
    file
}
