//! Decodes the `display` attribute of an equation: Base64 of one expression in prefix form.

use super::typeset::{self, Markup};
use super::{check_nesting, damaged};
use crate::limits::{Fault, Outcome, TryVec, deep};
use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use std::rc::Rc;

pub fn to_text(encoded: &str) -> Outcome<String> {
    let encoded: Vec<u8> = encoded.bytes().filter(|byte| !byte.is_ascii_whitespace() && *byte != b'=').collect();
    let mut bytes = STANDARD_NO_PAD.decode(encoded).map_err(|_| unreadable())?;
    bytes.retain(|byte| !matches!(byte, b'\n' | b'\r'));
    let markup = Decoder { rest: &bytes, objects: Vec::new() }.object(0)?;
    typeset::to_text(&markup)
}

fn unreadable() -> Fault {
    damaged("its 2-D input cannot be decoded")
}

struct Decoder<'a> {
    rest: &'a [u8],
    /// In the order in which they start; `None` while one is being read.
    objects: Vec<Option<Rc<Markup>>>,
}

impl Decoder<'_> {
    fn byte(&mut self) -> Outcome<u8> {
        self.rest.split_off_first().copied().ok_or_else(unreadable)
    }

    /// One small digit, or base 16 with the low digit first.
    fn number(&mut self) -> Outcome<usize> {
        let mut number = 0;
        for shift in (0..28).step_by(4) {
            match self.byte()? {
                small @ b'!'..=b'Z' if shift == 0 => return Ok(usize::from(small - b'!')),
                digit @ b'['..=b'j' => number |= usize::from(digit - b'[') << shift,
                last @ b'k'..=b'z' => return Ok(number | usize::from(last - b'k') << shift),
                _ => break,
            }
        }
        Err(unreadable())
    }

    fn text(&mut self) -> Outcome<Markup> {
        let mut bytes = Vec::new();
        for _ in 0..self.number()? {
            match self.byte()? {
                b'~' => bytes.push(b' '),
                b'|' => bytes.push(u8::try_from(self.number()?).map_err(|_| unreadable())?),
                plain => bytes.push(plain),
            }
        }
        Ok(Markup::Text(String::from_utf8_lossy(&bytes).into()))
    }

    fn object(&mut self, depth: usize) -> Outcome<Rc<Markup>> {
        check_nesting(depth)?;
        let tag = self.byte()?;
        if tag == b'F' {
            let earlier = self.number()?.wrapping_sub(1);
            return self.objects.get(earlier).cloned().flatten().ok_or_else(unreadable);
        }
        let position = self.objects.len();
        self.objects.push(None);
        let part = |this: &mut Self| deep(|| this.object(depth + 1));
        let object = Rc::new(match tag {
            b'-' => Markup::Call(part(self)?, part(self)?),
            b'/' => Markup::Attribute(part(self)?, part(self)?),
            b'6' => Markup::Sequence((1..self.number()?).map(|_| part(self)).try_vec()?),
            b'I' | b'%' | b'Q' => {
                let text = self.text()?;
                if tag != b'Q' && self.byte()? != b'G' {
                    return Err(unreadable());
                }
                if tag != b'%' {
                    part(self)?;
                }
                text
            }
            _ => return Err(unreadable()),
        });
        self.objects[position] = Some(object.clone());
        Ok(object)
    }
}
