//! Enough of the Protocol Buffers encoding to frame and check blocks.

pub enum Value<'a> {
    Number(u64),
    Bytes(&'a [u8]),
}

/// Why some bytes are not what the format says.
pub type Flaw = &'static str;

const CUT: Flaw = "a field runs past the end of its message";

fn take_number(bytes: &mut &[u8]) -> Result<u64, Flaw> {
    let mut number = 0;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.split_off_first().ok_or(CUT)?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(number);
        }
    }
    Err("a number is longer than 64 bits")
}

/// Visits a message's fields, each with its number. The format has none of fixed width, so those are passed over.
pub fn fields<'a>(
    mut message: &'a [u8],
    mut visit: impl FnMut(u64, Value<'a>) -> Result<(), Flaw>,
) -> Result<(), Flaw> {
    while !message.is_empty() {
        let key = take_number(&mut message)?;
        match key & 7 {
            0 => visit(key >> 3, Value::Number(take_number(&mut message)?))?,
            1 => _ = message.split_off(..8).ok_or(CUT)?,
            2 => {
                let length = usize::try_from(take_number(&mut message)?).map_err(|_| CUT)?;
                visit(key >> 3, Value::Bytes(message.split_off(..length).ok_or(CUT)?))?;
            }
            5 => _ = message.split_off(..4).ok_or(CUT)?,
            _ => return Err("a field has an unknown encoding"),
        }
    }
    Ok(())
}

impl Value<'_> {
    /// How many numbers of a repeated field it holds, packed or not.
    pub fn count(&self) -> usize {
        match self {
            Self::Number(_) => 1,
            Self::Bytes(packed) => packed.iter().filter(|&&byte| byte < 0x80).count(),
        }
    }

    /// Visits the numbers of a repeated field, packed or not.
    pub fn numbers(&self, mut visit: impl FnMut(u64)) -> Result<(), Flaw> {
        match *self {
            Self::Number(number) => visit(number),
            Self::Bytes(mut packed) => {
                while !packed.is_empty() {
                    visit(take_number(&mut packed)?);
                }
            }
        }
        Ok(())
    }
}

pub fn encode(mut number: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
    bytes
}
