//! Fitting a picture of many colours onto a screen with few.

use super::{Bitmap, Picture};

/// The `0xRRGGBB` of a colour register, which has four bits each of red, green and blue.
pub fn widen(colour: u16) -> u32 {
    let colour = u32::from(colour);
    ((colour & 0xF00) << 8 | (colour & 0xF0) << 4 | colour & 0xF) * 17
}

/// The colour register that is nearest to a `0xRRGGBB`.
pub fn narrow(rgb: u32) -> u16 {
    (rgb >> 12 & 0xF00 | rgb >> 8 & 0xF0 | rgb >> 4 & 0xF) as u16
}

const SHIFTS: [u16; 3] = [8, 4, 0];

fn part(colour: u16, shift: u16) -> i64 {
    (colour >> shift & 15).into()
}

/// At most `count` colour registers that suit a picture, by median cut.
pub fn choose_colours(picture: &Picture, count: usize) -> Vec<u16> {
    let mut uses = vec![0_i64; 4096];
    picture.pixels.iter().for_each(|&rgb| uses[usize::from(narrow(rgb))] += 1);
    let weight = |colours: &[u16]| colours.iter().map(|&colour| uses[usize::from(colour)]).sum::<i64>().max(1);
    let mean = |colours: &[u16], shift| {
        (colours.iter().map(|&colour| part(colour, shift) * uses[usize::from(colour)]).sum::<i64>()
            + weight(colours) / 2)
            / weight(colours)
    };
    // How much is lost, and along which axis most, by showing a group as its mean.
    let spread = |colours: &[u16]| {
        let along = |shift| {
            let mean = mean(colours, shift);
            (
                colours
                    .iter()
                    .map(|&colour| (part(colour, shift) - mean).pow(2) * uses[usize::from(colour)])
                    .sum::<i64>(),
                shift,
            )
        };
        SHIFTS.map(along).into_iter().max().unwrap_or_default()
    };
    let mut groups: Vec<Vec<u16>> = vec![(0..4096).filter(|&colour| uses[usize::from(colour)] > 0).collect()];
    while groups.len() < count {
        let Some(group) = groups.iter_mut().filter(|group| group.len() > 1).max_by_key(|group| spread(group)) else {
            break;
        };
        let shift = spread(group).1;
        group.sort_by_key(|&colour| part(colour, shift));
        let mean = mean(group, shift);
        let upper =
            group.split_off(group.partition_point(|&colour| part(colour, shift) < mean).clamp(1, group.len() - 1));
        groups.push(upper);
    }
    let mut colours: Vec<u16> = groups
        .iter()
        .map(|group| SHIFTS.iter().map(|&shift| (mean(group, shift) as u16) << shift).sum::<u16>())
        .collect();
    colours.sort_by_key(|&colour| SHIFTS.iter().map(|&shift| part(colour, shift)).sum::<i64>());
    colours
}

/// A picture in the pens that come nearest.
pub fn nearest_pens(picture: &Picture, colours: &[u16]) -> Bitmap {
    let distance = |a, b| SHIFTS.iter().map(|&shift| (part(a, shift) - part(b, shift)).pow(2)).sum::<i64>();
    let nearest =
        |wanted| (0..).zip(colours).min_by_key(|&(_, &colour)| distance(wanted, colour)).map_or(0, |(pen, _)| pen);
    let pens: Vec<u32> = (0..4096).map(nearest).collect();
    picture.to_bitmap(|rgb| pens[usize::from(narrow(rgb))])
}

/// The square of the distance between two colours.
pub fn colour_distance(a: u32, b: u32) -> u32 {
    a.to_be_bytes().into_iter().zip(b.to_be_bytes()).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
}
