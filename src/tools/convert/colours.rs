//! Colours, which each dialect numbers in its own way.

use super::Work;
use super::kinds::{Kind, LIST};
use crate::dialect::Dialect;
use crate::graphics::colour_distance;
use crate::tools::tree::{Call, Datum, Node};

/// Colours that are nearer than this pass for each other.
const FAIR: u32 = 110 * 110;

/// What the parts of a list of red, green and blue count up to, in a dialect that takes one.
fn full_scale(dialect: &Dialect) -> Option<f64> {
    let has = |operation| dialect.vocabulary.iter().any(|entry| entry.operation == Some(operation));
    has("paint.set_pen").then_some(255.0).or(has("canvas.set_pen_colour").then_some(100.0))
}

/// The number of the nearest colour, and whether it is near enough.
pub fn nearest(dialect: &Dialect, rgb: u32) -> (Node, bool) {
    let distances = dialect.profile.turtle.colours.iter().map(|&other| colour_distance(rgb, other));
    let (distance, number) = distances.zip(0..).min().unwrap_or_default();
    (Node::number(number.into()), distance < FAIR)
}

/// A call that sets a colour, with that colour in the other dialect's terms. `None` for any other call.
pub fn adapt(work: &mut Work, call: &Call, kind: Kind) -> Option<Node> {
    let operation = match (call.operation(), &call.inputs[..]) {
        ("canvas.set_pen_colour" | "paint.set_pen" | "hires.set_pen_colour" | "mit.set_pen_colour", _)
        | ("atari.set_pen_colour", [Node::Literal(Datum::Number(0.0, _)), _])
        | ("turtle.set_pen", [_, Node::Literal(Datum::Number(0.0, _))]) => "convert.set_pen",
        ("canvas.set_background" | "hires.set_background" | "atari.set_background", _) => "convert.set_background",
        ("paint.set_screen", _) => "convert.set_screen",
        _ => return None,
    };
    let (from, to, input) = (work.from, work.to, &call.inputs[usize::from(call.operation() == "atari.set_pen_colour")]);
    let (scales, palette) = ((full_scale(from), full_scale(to)), &from.profile.turtle.colours);
    let literal = match input {
        Node::Literal(Datum::Number(number, _)) => palette.get(*number as usize).copied(),
        Node::Literal(Datum::Word(name)) => {
            csscolorparser::parse(name).ok().map(|colour| u32::from_be_bytes(colour.to_rgba8()) >> 8)
        }
        Node::Literal(Datum::List(parts)) if parts.len() == 3 => parts.iter().try_fold(0, |rgb, part| match part {
            Datum::Number(part, _) => Some(rgb << 8 | u32::from((part * 255.0 / scales.0?).round() as u8)),
            _ => None,
        }),
        _ => None,
    };
    let (colour, is_fair) = match (literal, scales.1) {
        _ if *palette == to.profile.turtle.colours
            && (scales.0 == scales.1 || (!kind.has(LIST) && input.as_word().is_none())) =>
        {
            (input.clone(), true)
        }
        (Some(rgb), Some(scale)) if !to.profile.turtle.colours.contains(&rgb) => {
            let part = |&byte: &u8| Datum::Number((f64::from(byte) * scale / 255.0).round(), false);
            (Node::Literal(Datum::List(rgb.to_be_bytes()[1..].iter().map(part).collect())), true)
        }
        (Some(rgb), _) => nearest(to, rgb),
        (None, Some(scale)) if kind.own == LIST && scales.0.is_some() => (
            Node::operation(
                "convert.rescale",
                vec![input.clone(), Node::number(scale), Node::number(scales.0?)],
                call.at,
            ),
            true,
        ),
        (None, _) if kind.has(LIST) => (input.clone(), false),
        (None, _) => {
            let (numbers, fair): (Vec<Node>, Vec<bool>) = palette.iter().map(|&rgb| nearest(to, rgb)).unzip();
            let table = numbers
                .into_iter()
                .filter_map(|number| if let Node::Literal(datum) = number { Some(datum) } else { None });
            (
                Node::operation(
                    "convert.look_up",
                    vec![input.clone(), Node::Literal(Datum::List(table.collect()))],
                    call.at,
                ),
                !fair.contains(&false),
            )
        }
    };
    if !is_fair {
        work.mark(
            call.at,
            &call.name,
            format!("{}: {} may have no such colour, and then the nearest stands in", call.name, to.name),
        );
    }
    work.has_colours = true;
    Some(Node::operation(operation, vec![colour], call.at))
}
