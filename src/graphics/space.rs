//! Three dimensions: a turtle's attitude, the view from an eye, and shaded polygons.
//!
//! x is to the right, y is up, and z is towards someone who faces the screen.

use super::{Surface, sin_cos_degrees};

pub type Vector = [f64; 3];

pub fn plus(a: Vector, times: f64, b: Vector) -> Vector {
    [0, 1, 2].map(|axis| a[axis] + times * b[axis])
}

pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

fn unit(vector: Vector) -> Option<Vector> {
    Some(dot(vector, vector).sqrt())
        .filter(|length| length.is_normal() && *length > 1e-9)
        .map(|length| vector.map(|part| part / length))
}

/// The ways that a turtle's right side, nose and back point.
#[derive(Clone, Copy)]
pub struct Attitude(pub [Vector; 3]);

/// A turn is one of the turtle's axes moving towards another.
#[derive(Clone, Copy)]
pub struct Turn(usize, usize);

impl Turn {
    pub const RIGHT: Turn = Turn(1, 0);
    pub const DOWN: Turn = Turn(2, 1);
    pub const ROLL: Turn = Turn(2, 0);
}

impl Attitude {
    /// The attitude that has a roll, pitch and heading, in degrees.
    pub fn of([roll, pitch, heading]: Vector) -> Attitude {
        let level = Attitude([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);
        level.turned(Turn::RIGHT, heading).turned(Turn::DOWN, pitch).turned(Turn::ROLL, roll)
    }

    pub fn turned(mut self, Turn(from, to): Turn, degrees: f64) -> Attitude {
        let ((sin, cos), a, b) = (sin_cos_degrees(degrees), self.0[from], self.0[to]);
        (self.0[from], self.0[to]) = (plus(a.map(|part| part * cos), sin, b), plus(b.map(|part| part * cos), -sin, a));
        self
    }

    /// Roll, pitch and heading.
    pub fn angles(self) -> Vector {
        let [right, nose, back] = self.0;
        let level = nose[0].hypot(nose[1]);
        let (roll, heading) = if level > 1e-9 {
            ((-right[2]).atan2(back[2]), nose[0].atan2(nose[1]))
        } else {
            (0.0, (-right[1]).atan2(right[0]))
        };
        [roll, (-nose[2]).atan2(level), heading]
            .map(|angle| ((angle.to_degrees() * 1e9).round() / 1e9).rem_euclid(360.0))
    }
}

/// What an eye sees.
#[derive(Clone, Copy)]
pub struct Camera {
    eye: Vector,
    /// The directions that are right, up and ahead for the eye.
    axes: [Vector; 3],
    /// The pixel that is straight ahead, and how many pixels a unit is at a distance of one.
    centre: (f64, f64),
    focus: f64,
    near: f64,
    far: f64,
}

impl Camera {
    /// `clip` is the angle of view, and the nearest and furthest that can be seen.
    pub fn new(eye: Vector, target: Vector, up: Vector, centre: (f64, f64), [angle, near, far]: Vector) -> Camera {
        let ahead = unit(plus(target, -1.0, eye)).unwrap_or([0.0, 0.0, -1.0]);
        let right = [up, [0.0, 0.0, -1.0], [0.0, 1.0, 0.0]]
            .into_iter()
            .find_map(|up| unit(cross(ahead, up)))
            .unwrap_or([1.0, 0.0, 0.0]);
        Camera {
            eye,
            axes: [right, cross(right, ahead), ahead],
            centre,
            focus: centre.0 / (angle / 2.0).to_radians().tan(),
            near,
            far,
        }
    }

    fn relative(&self, point: Vector) -> Vector {
        self.axes.map(|axis| dot(plus(point, -1.0, self.eye), axis))
    }

    fn project(&self, [x, y, depth]: Vector) -> (f64, f64) {
        (self.centre.0 + self.focus * x / depth, self.centre.1 - self.focus * y / depth)
    }

    /// The ends of as much of a line as is neither too near nor too far.
    fn cut(&self, from: Vector, to: Vector) -> Option<[Vector; 2]> {
        let end = |a: Vector, b: Vector| {
            let depth = a[2].clamp(self.near, self.far);
            if depth == a[2] { a } else { plus(a, (depth - a[2]) / (b[2] - a[2]), plus(b, -1.0, a)) }
        };
        (from[2].max(to[2]) >= self.near && from[2].min(to[2]) <= self.far).then(|| [end(from, to), end(to, from)])
    }

    pub fn line(&self, from: Vector, to: Vector) -> Option<[(f64, f64); 2]> {
        self.cut(self.relative(from), self.relative(to)).map(|ends| ends.map(|end| self.project(end)))
    }

    /// Paints polygons, the nearer hiding the further. `levels` are those of the light that is everywhere, and of that
    /// which comes from `light`.
    pub fn render<'a>(
        &self,
        surface: &mut Surface,
        polygons: impl Iterator<Item = &'a (Vec<Vector>, u32)>,
        light: Vector,
        levels: [f64; 2],
    ) {
        let bounds = surface.bounds();
        let mut nearness = vec![0.0_f32; bounds.width as usize * bounds.height as usize];
        for (corners, colour) in polygons {
            let corners: Vec<Vector> = corners.iter().map(|&corner| self.relative(corner)).collect();
            let sides = || corners.iter().copied().zip(corners.iter().copied().cycle().skip(1));
            let Some(normal) = unit(sides().fold([0.0; 3], |sum, (a, b)| plus(sum, 1.0, cross(a, b)))) else {
                continue;
            };
            let (offset, to_light) =
                (dot(normal, corners[0]), unit(plus(self.relative(light), -1.0, corners[0])).unwrap_or(normal));
            let brightness = (levels[0] + levels[1] * (-dot(normal, to_light) * offset.signum()).max(0.0)).min(1.0);
            let [_, red, green, blue] = colour.to_be_bytes().map(|part| (f64::from(part) * brightness) as u8);
            let shade = colour & !0xFF_FFFF | u32::from_be_bytes([0, red, green, blue]);
            let outline: Vec<(f64, f64)> =
                sides().filter_map(|(a, b)| self.cut(a, b)).flatten().map(|corner| self.project(corner)).collect();
            for span in super::fill::spans(&outline, bounds) {
                for x in span.x..span.right() {
                    let ray = [
                        (f64::from(x) - self.centre.0) / self.focus,
                        (self.centre.1 - f64::from(span.y)) / self.focus,
                        1.0,
                    ];
                    let (near, nearest) =
                        ((dot(normal, ray) / offset) as f32, &mut nearness[(span.y * bounds.width + x) as usize]);
                    if near >= *nearest {
                        *nearest = near;
                        surface.change((x, span.y), |_| shade);
                    }
                }
            }
        }
    }
}

/// A turtle's place in three dimensions.
#[derive(Clone, Copy)]
pub struct Pose {
    pub at: Vector,
    pub attitude: Attitude,
}

impl Pose {
    pub fn at(at: Vector) -> Pose {
        Pose { at, attitude: Attitude::of([0.0; 3]) }
    }
}
