//! Reading WAV files as Windows does: ignoring the header's lengths and rates wherever they can be worked out from the
//! other fields.

const PCM: usize = 1;
const MICROSOFT_ADPCM: usize = 2;
const FLOAT: usize = 3;
const A_LAW: usize = 6;
const MU_LAW: usize = 7;
const IMA_ADPCM: usize = 0x11;
/// The real format follows later in the header.
const EXTENSIBLE: usize = 0xFFFE;

const FULL_SCALE: f32 = 32768.0;
const MOST_CHANNELS: usize = 64;
/// What comes after so many samples is left out, so that a packed file cannot fill the memory.
const MOST_SAMPLES: usize = 1 << 27;

/// The samples a second, and the samples from -1 to 1 with their channels mixed into one.
pub fn read(file: &[u8]) -> Option<(f64, Vec<f32>)> {
    let (format, data) = (chunk(file, b"fmt ").filter(|format| format.len() >= 16)?, chunk(file, b"data")?);
    let field = |at: usize, size: usize| format.get(at..at + size).map(unsigned);
    let (channels, rate, block, bits) = (field(2, 2)?, field(4, 4)?, field(12, 2)?, field(14, 2)?);
    let tag = if field(0, 2)? == EXTENSIBLE { field(24, 2)? } else { field(0, 2)? };
    if rate == 0 || !(1..=MOST_CHANNELS).contains(&channels) {
        return None;
    }
    let levels: Box<dyn Iterator<Item = f32>> = match (tag, bits.div_ceil(8)) {
        (PCM, 1) => Box::new(data.iter().map(|&byte| (f32::from(byte) - 128.0) / 128.0)),
        (PCM, size @ 2..=4) => Box::new(
            data.chunks_exact(size).map(|bytes| signed(bytes) as f32 / (8.0 * bytes.len() as f32 - 1.0).exp2()),
        ),
        (FLOAT, 4) => Box::new(data.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes))),
        (FLOAT, 8) => Box::new(data.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes) as f32)),
        (A_LAW, _) => Box::new(data.iter().map(|&byte| scaled(a_law(byte)))),
        (MU_LAW, _) => Box::new(data.iter().map(|&byte| scaled(mu_law(byte)))),
        (MICROSOFT_ADPCM, _) if block > 0 => {
            let weights = format.get(22..).unwrap_or_default();
            Box::new(
                data.chunks(block)
                    .filter_map(move |block| microsoft_block(block, channels, weights))
                    .flatten()
                    .map(scaled),
            )
        }
        (IMA_ADPCM, _) if block > 0 && bits == 4 => {
            Box::new(data.chunks(block).filter_map(move |block| ima_block(block, channels)).flatten().map(scaled))
        }
        _ => return None,
    };
    let mut levels: Vec<f32> =
        levels.take(MOST_SAMPLES).map(|level| if level.is_finite() { level } else { 0.0 }).collect();
    // The last block of packed samples is padded, and this chunk says how many are real.
    if let (MICROSOFT_ADPCM | IMA_ADPCM, Some(count @ 1..)) =
        (tag, chunk(file, b"fact").and_then(|fact| fact.get(..4)).map(unsigned))
    {
        levels.truncate(count.saturating_mul(channels));
    }
    Some((
        rate as f64,
        levels.chunks_exact(channels).map(|frame| frame.iter().sum::<f32>() / channels as f32).collect(),
    ))
}

/// The contents of a chunk, or as much of them as the file holds.
fn chunk<'a>(file: &'a [u8], name: &[u8]) -> Option<&'a [u8]> {
    let mut rest = file.get(12..).filter(|_| file.starts_with(b"RIFF") && file[8..12] == *b"WAVE")?;
    loop {
        let (head, body) = rest.split_at_checked(8)?;
        let (body, after) = body.split_at(unsigned(&head[4..]).min(body.len()));
        if head.starts_with(name) {
            // A recorder that never came back to its header has left the length of the sound at zero.
            let is_unfinished = body.is_empty() && !after.iter().take(4).all(u8::is_ascii_graphic);
            return Some(if is_unfinished { after } else { body });
        }
        // A chunk of an odd length should be followed by a zero, but some programs leave that out.
        rest = after.strip_prefix(&[0]).filter(|_| body.len() % 2 == 1).unwrap_or(after);
    }
}

fn unsigned(bytes: &[u8]) -> usize {
    crate::storage::little_endian(bytes)
}

fn signed(bytes: &[u8]) -> i32 {
    let unused = 32 - 8 * bytes.len();
    (unsigned(bytes) as i32) << unused >> unused
}

fn scaled(sample: i32) -> f32 {
    sample as f32 / FULL_SCALE
}

fn mu_law(byte: u8) -> i32 {
    let size = ((i32::from(!byte & 15) << 3) + 0x84) << (!byte >> 4 & 7);
    if byte < 0x80 { 0x84 - size } else { size - 0x84 }
}

fn a_law(byte: u8) -> i32 {
    let (step, exponent) = (i32::from((byte ^ 0x55) & 15) << 4, (byte ^ 0x55) >> 4 & 7);
    let size = if exponent == 0 { step + 8 } else { (step + 0x108) << (exponent - 1) };
    if byte < 0x80 { -size } else { size }
}

/// Each sample is predicted from its channel's last two by a pair of `weights`, and corrected by four bits.
fn microsoft_block(block: &[u8], channels: usize, weights: &[u8]) -> Option<Vec<i32>> {
    const GROWTH: [i32; 16] = [230, 230, 230, 230, 307, 409, 512, 614, 768, 614, 512, 409, 307, 230, 230, 230];
    let (head, codes) = block.split_at_checked(7 * channels)?;
    let row = |index: usize| head[channels * (1 + 2 * index)..].chunks_exact(2).take(channels).map(signed);
    let (mut steps, mut samples): (Vec<i32>, Vec<i32>) = (row(0).collect(), row(2).chain(row(1)).collect());
    for code in codes.iter().flat_map(|byte| [byte >> 4, byte & 15]) {
        let (channel, at) = (samples.len() % channels, samples.len());
        let pair = weights.chunks_exact(4).nth(head[channel].into())?;
        let part = |weight: &[u8], back: usize| i64::from(signed(weight) * samples[at - back * channels]);
        let predicted = ((part(&pair[..2], 1) + part(&pair[2..], 2)) >> 8) as i32;
        samples.push((predicted + i32::from((code << 4) as i8 >> 4) * steps[channel]).clamp(-32768, 32767));
        steps[channel] = (GROWTH[usize::from(code)] * steps[channel] / 256).clamp(16, 1 << 20);
    }
    Some(samples)
}

/// Each sample differs from the last by four bits' worth of a step that adapts. The channels take turns by eight
/// samples.
fn ima_block(block: &[u8], channels: usize) -> Option<Vec<i32>> {
    const STEPS: [i32; 89] = [
        7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97,
        107, 118, 130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724, 796,
        876, 963, 1060, 1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871,
        5358, 5894, 6484, 7132, 7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623,
        27086, 29794, 32767,
    ];
    let (heads, codes) = block.split_at_checked(4 * channels)?;
    let decode = |(channel, head): (usize, &[u8])| {
        let (mut sample, mut index) = (signed(&head[..2]), usize::from(head[2]).min(88));
        let bytes = codes.chunks_exact(4 * channels).flat_map(|turn| &turn[4 * channel..][..4]);
        let first = sample;
        let rest = bytes.flat_map(|byte| [byte & 15, byte >> 4]).map(|code| {
            let change = (STEPS[index] * (2 * i32::from(code & 7) + 1)) >> 3;
            sample = (sample + if code < 8 { change } else { -change }).clamp(-32768, 32767);
            index = index.saturating_add_signed([-1, -1, -1, -1, 2, 4, 6, 8][usize::from(code & 7)]).min(88);
            sample
        });
        std::iter::once(first).chain(rest).collect::<Vec<_>>()
    };
    let each: Vec<Vec<i32>> = heads.chunks_exact(4).enumerate().map(decode).collect();
    Some((0..each[0].len()).flat_map(|at| each.iter().map(move |channel| channel[at])).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The samples, out of 32,768, of a file with one channel and a chunk of odd length before its data.
    fn samples(tag: usize, bits: u16, extra: &[u8], data: &[u8]) -> Vec<i32> {
        let chunk = |name: &[u8], body: &[u8]| [name, &(body.len() as u32).to_le_bytes(), body].concat();
        let fields = [tag as u16, 1, 8000, 0, 1, 0, data.len() as u16, bits].map(u16::to_le_bytes).concat();
        let chunks =
            [chunk(b"fmt ", &[&fields, extra].concat()), chunk(b"DISP", b"odd"), vec![0], chunk(b"data", data)];
        let (rate, levels) = read(&[b"RIFF\0\0\0\0WAVE", &chunks.concat()[..]].concat()).unwrap();
        assert_eq!(rate, 8000.0);
        levels.into_iter().map(|level| (level * FULL_SCALE) as i32).collect()
    }

    #[test]
    fn plain_and_companded_samples() {
        assert_eq!(samples(PCM, 8, &[], &[0, 128, 192]), [-32768, 0, 16384]);
        assert_eq!(samples(PCM, 24, &[], &[0, 0xFF, 0xFF, 0, 0, 0x40]), [-1, 16384]);
        assert_eq!(samples(MU_LAW, 8, &[], &[0xFF, 0x80, 0x00, 0xEF]), [0, 32124, -32124, 132]);
        assert_eq!(samples(A_LAW, 8, &[], &[0xD5, 0x55, 0xAA]), [8, -8, 32256]);
    }

    #[test]
    fn packed_samples() {
        let weights = [0, 0, 0, 0, 1, 0, 0, 2, 0, 0xFF];
        assert_eq!(samples(MICROSOFT_ADPCM, 4, &weights, &[0, 16, 0, 20, 0, 10, 0, 0x1F]), [10, 20, 46, 56]);
        assert_eq!(samples(IMA_ADPCM, 4, &[], &[100, 0, 0, 0, 0xC7, 0, 0, 0])[..3], [100, 113, 95]);
    }
}
