//! Our own versions of the routines in the Apple's monitor that machine code most often calls, under their usual names.

use super::{CYCLES_A_PADDLE_STEP, Machine};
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

impl Machine {
    /// Does the routine at the program counter, and gives about how many cycles it took. `None` if we have none there.
    pub(super) fn do_monitor_routine(&mut self, registers: &mut Registers) -> Option<u64> {
        let Registers { accumulator, index_x, index_y, .. } = *registers;
        let [last_column, last_row, colour] = [LAST_COLUMN, LAST_ROW, COLOUR].map(|address| self.examine(0, address));
        Some(match registers.program_counter {
            PLOT => self.paint_blocks(index_y..=index_y, accumulator..=accumulator, colour),
            HLINE => self.paint_blocks(index_y..=last_column.max(index_y), accumulator..=accumulator, colour),
            VLINE => self.paint_blocks(index_y..=index_y, accumulator..=last_row.max(accumulator), colour),
            CLRSCR => self.paint_blocks(0..=39, 0..=47, 0),
            CLRTOP => self.paint_blocks(0..=39, 0..=39, 0),
            SETCOL => {
                self.deposit(0, COLOUR, accumulator % 16 * 17);
                25
            }
            SCRN => {
                let page = &self.desktop.apple.as_ref()?.page;
                registers.accumulator = page.block(usize::from(index_y % 40), usize::from(accumulator % 48)) as u8;
                registers.status.set(Status::PS_ZERO, registers.accumulator == 0);
                70
            }
            SETGR => {
                self.desktop.apple_mut()?.is_low_resolution = true;
                self.desktop.set_layout(Layout::Split);
                self.paint_blocks(0..=39, 0..=39, 0)
            }
            SETTXT => {
                self.desktop.set_layout(Layout::Text);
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
                registers.index_y = self.paddle(usize::from(index_x % 4));
                20 + u64::from(registers.index_y) * CYCLES_A_PADDLE_STEP
            }
            HOME => {
                self.place_cursor(None);
                16_000
            }
            COUT | COUT1 => self.print_code(accumulator & 0x7F),
            CROUT => self.print_code(b'\r'),
            BELL | BELL1 => self.print_code(7),
            IORTS => 6,
            _ => return None,
        })
    }

    /// Gives the cycles taken.
    fn print_code(&mut self, code: u8) -> u64 {
        self.output(&char::from(if code == b'\r' { b'\n' } else { code }).to_string());
        80
    }

    /// Gives the cycles taken.
    fn paint_blocks(&mut self, columns: RangeInclusive<u8>, rows: RangeInclusive<u8>, colour: u8) -> u64 {
        let Some(apple) = self.desktop.apple_mut() else { return 0 };
        for row in rows.clone() {
            columns.clone().for_each(|column| apple.page.set_block(column.into(), row.into(), colour));
        }
        (rows.len() * (60 + 30 * columns.len())) as u64
    }
}
