//! CRC-32 (IEEE). A build for size goes byte by byte, since the fast routine's tables take 16 kB.

const POLYNOMIAL: u32 = 0xedb8_8320;

/// Of the parts, one after the other.
pub fn crc32(parts: &[&[u8]]) -> u32 {
    if cfg!(small) {
        return bytewise(parts);
    }
    let mut hasher = crc32fast::Hasher::new();
    parts.iter().for_each(|part| hasher.update(part));
    hasher.finalize()
}

fn bytewise(parts: &[&[u8]]) -> u32 {
    let shift = |sum: u32, _| sum >> 1 ^ if sum & 1 == 1 { POLYNOMIAL } else { 0 };
    let table: [u32; 256] = core::array::from_fn(|byte| (0..8).fold(byte as u32, shift));
    !parts.iter().copied().flatten().fold(u32::MAX, |sum, &byte| table[usize::from(sum as u8 ^ byte)] ^ sum >> 8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_routines_give_the_standard_check_value() {
        let parts: [&[u8]; 2] = [b"1234", b"56789"];
        assert_eq!([crc32(&parts), bytewise(&parts)], [0xcbf4_3926; 2]);
    }
}
