//! Our own versions of the routines in the Apple's monitor that machine code most often calls, under their usual names.

use super::{CYCLES_A_PADDLE_STEP, Machine};
use crate::platforms::apple2::memory;
use crate::platforms::apple2::screen::{self, Apple};
use crate::ui::Layout;
use mos6502::registers::{Registers, Status};
use std::ops::RangeInclusive;

const PLOT: u16 = 0xF800;
const HLINE: u16 = 0xF819;
const VLINE: u16 = 0xF828;
const CLRSCR: u16 = 0xF832;
const CLRTOP: u16 = 0xF836;
const SETCOL: u16 = 0xF864;
const SCRN: u16 = 0xF871;
const PREAD: u16 = 0xFB1E;
const SETTXT: u16 = 0xFB39;
const SETGR: u16 = 0xFB40;
const BELL1: u16 = 0xFBDD;
const HOME: u16 = 0xFC58;
const WAIT: u16 = 0xFCA8;
const CROUT: u16 = 0xFD8E;
const COUT: u16 = 0xFDED;
const COUT1: u16 = 0xFDF0;
const BELL: u16 = 0xFF3A;
const IORTS: u16 = 0xFF58;

// Where the monitor keeps the last column of a level line, the last row of an upright one, and the colour of blocks.
const LAST_COLUMN: usize = 0x2C;
const LAST_ROW: usize = 0x2D;
const COLOUR: usize = 0x30;

/// Does the routine at the program counter, and gives about how many cycles it took. `None` if we have none there.
pub fn do_monitor_routine(machine: &mut Machine, registers: &mut Registers) -> Option<u64> {
    let Registers { accumulator, index_x, index_y, .. } = *registers;
    let [last_column, last_row, colour] =
        [LAST_COLUMN, LAST_ROW, COLOUR].map(|address| memory::examine(machine, 0, address));
    Some(match registers.program_counter {
        PLOT => paint_blocks(machine, index_y..=index_y, accumulator..=accumulator, colour),
        HLINE => paint_blocks(machine, index_y..=last_column.max(index_y), accumulator..=accumulator, colour),
        VLINE => paint_blocks(machine, index_y..=index_y, accumulator..=last_row.max(accumulator), colour),
        CLRSCR => paint_blocks(machine, 0..=39, 0..=47, 0),
        CLRTOP => paint_blocks(machine, 0..=39, 0..=39, 0),
        SETCOL => {
            memory::deposit(machine, 0, COLOUR, accumulator % 16 * 17);
            25
        }
        SCRN => {
            let page = &machine.desktop.states.find::<Apple>()?.page;
            registers.accumulator = page.block(usize::from(index_y % 40), usize::from(accumulator % 48)) as u8;
            registers.status.set(Status::PS_ZERO, registers.accumulator == 0);
            70
        }
        SETGR => {
            screen::apple_mut(&mut machine.desktop)?.is_low_resolution = true;
            machine.set_layout(Layout::Split);
            paint_blocks(machine, 0..=39, 0..=39, 0)
        }
        SETTXT => {
            machine.set_layout(Layout::Text);
            100
        }
        WAIT => {
            let count = u64::from(accumulator.wrapping_sub(1)) + 1;
            registers.accumulator = 0;
            registers.status.insert(Status::PS_ZERO | Status::PS_CARRY);
            // The six cycles of the call have been counted.
            (26 + 27 * count + 5 * count * count) / 2 - 6
        }
        PREAD => {
            registers.index_y = memory::paddle(machine, usize::from(index_x % 4));
            20 + u64::from(registers.index_y) * CYCLES_A_PADDLE_STEP
        }
        HOME => {
            machine.place_cursor(None);
            16_000
        }
        COUT | COUT1 => print_code(machine, accumulator & 0x7F),
        CROUT => print_code(machine, b'\r'),
        BELL | BELL1 => print_code(machine, 7),
        IORTS => 6,
        _ => return None,
    })
}

/// Gives the cycles taken.
fn print_code(machine: &mut Machine, code: u8) -> u64 {
    machine.output(&char::from(if code == b'\r' { b'\n' } else { code }).to_string());
    80
}

/// Gives the cycles taken.
fn paint_blocks(machine: &mut Machine, columns: RangeInclusive<u8>, rows: RangeInclusive<u8>, colour: u8) -> u64 {
    let Some(apple) = screen::apple_mut(&mut machine.desktop) else { return 0 };
    for row in rows.clone() {
        columns.clone().for_each(|column| apple.page.set_block(column.into(), row.into(), colour));
    }
    (rows.len() * (60 + 30 * columns.len())) as u64
}
