//! From state names to numbers.
//!
//! Large files call their states `0`, `1`, … or `q0`, `q1`, …, so such a name is its own key and costs one bit.
//! Other names go through a hash table. Keys become state ids once the whole file has been read.

use kleene_automata::StateId;
use kleene_automata::finite::Names;
use rustc_hash::FxHashMap;

/// A state while its file is being read: its number, or `NAMED` plus an index.
pub type Key = u32;

const NAMED: Key = 1 << 31;

pub struct States {
    /// What stands before the digits of a numbered name: whatever the first such name had.
    prefix: Option<Option<u8>>,
    /// Numbers from here up are treated as names, so that no table outgrows the file.
    limit: u32,
    seen: Vec<u64>,
    keys: FxHashMap<Box<str>, Key>,
    names: Vec<Box<str>>,
    declared: Vec<Key>,
    /// Where the search for a fresh name goes on, for each hint.
    fresh: FxHashMap<Box<str>, usize>,
}

/// The final numbering: declared states in their order, then numbered ones by number, then the rest as they came.
pub struct Numbering {
    pub len: usize,
    /// Absent if they are `q0`, `q1`, ….
    pub names: Option<Names>,
    /// The ids of numbered and of named keys. Absent if every key is its id.
    ids: Option<[Vec<StateId>; 2]>,
}

impl Numbering {
    pub fn keeps_keys(&self) -> bool {
        self.ids.is_none()
    }

    #[inline]
    pub fn id(&self, key: Key) -> StateId {
        self.ids.as_ref().map_or(key, |ids| ids[(key >> 31) as usize][(key & !NAMED) as usize])
    }
}

impl States {
    pub fn new(file_size: usize) -> States {
        let limit = file_size.clamp(1 << 12, 999_999_999) as u32;
        let (keys, fresh) = Default::default();
        States { prefix: None, limit, seen: Vec::new(), keys, names: Vec::new(), declared: Vec::new(), fresh }
    }

    /// The state of this name, found or made.
    pub fn key(&mut self, name: &str) -> Key {
        if self.prefix.is_none() {
            let prefix = name.bytes().next().filter(u8::is_ascii_alphabetic);
            let digits = &name.as_bytes()[usize::from(prefix.is_some())..];
            if digits_at(digits, 0).is_some_and(|(_, end)| end == digits.len()) {
                self.prefix = Some(prefix);
            }
        }
        if let Some(number) = self.as_number(name) {
            return self.mark(number);
        }
        if let Some(&key) = self.keys.get(name) {
            return key;
        }
        let key = NAMED | self.names.len() as Key;
        self.names.push(name.into());
        self.keys.insert(name.into(), key);
        key
    }

    /// The state called `q` and this number, in a file that has no other names.
    #[inline(always)]
    pub fn numbered(&mut self, number: u32) -> Key {
        self.prefix = Some(Some(b'q'));
        if number < self.limit { self.mark(number) } else { self.beyond_limit(number) }
    }

    #[cold]
    fn beyond_limit(&mut self, number: u32) -> Key {
        self.key(&format!("q{number}"))
    }

    /// The number of the numbered name at `at`, and where it ends. [`States::mark`] makes it a state.
    #[inline(always)]
    pub fn number_at(&self, bytes: &[u8], at: usize) -> Option<(u32, usize)> {
        let at = match self.prefix? {
            Some(prefix) => (*bytes.get(at)? == prefix).then_some(at + 1)?,
            None => at,
        };
        digits_at(bytes, at).filter(|&(number, _)| number < self.limit)
    }

    #[inline(always)]
    pub fn mark(&mut self, number: u32) -> Key {
        let word = number as usize / 64;
        if word >= self.seen.len() {
            self.seen.resize(word + 1, 0);
        }
        self.seen[word] |= 1 << (number % 64);
        number
    }

    fn as_number(&self, name: &str) -> Option<u32> {
        self.number_at(name.as_bytes(), 0).and_then(|(number, end)| (end == name.len()).then_some(number))
    }

    pub fn contains(&self, name: &str) -> bool {
        match self.as_number(name) {
            Some(number) => self.seen.get(number as usize / 64).is_some_and(|word| word >> (number % 64) & 1 == 1),
            None => self.keys.contains_key(name),
        }
    }

    /// Like [`States::key`], and fixes the state's place in the numbering.
    pub fn declare(&mut self, name: &str) -> Key {
        let key = self.key(name);
        self.declared.push(key);
        key
    }

    /// Declares a state with a name that no other has: `hint`, or else `hint.1`, `hint.2`, ….
    pub fn fresh(&mut self, hint: &str) -> Key {
        let mut name = hint.to_string();
        while self.contains(&name) {
            let count = self.fresh.entry(hint.into()).or_default();
            *count += 1;
            name = format!("{hint}.{count}");
        }
        self.declare(&name)
    }

    pub fn name(&self, key: Key) -> String {
        match self.prefix.flatten() {
            _ if key >= NAMED => self.names[(key - NAMED) as usize].to_string(),
            Some(prefix) => format!("{}{key}", prefix as char),
            None => key.to_string(),
        }
    }

    /// Every state so far.
    pub fn keys(&self) -> impl Iterator<Item = Key> {
        let numbered = (0..self.seen.len() as u32 * 64).filter(|&n| self.seen[n as usize / 64] >> (n % 64) & 1 == 1);
        numbered.chain((0..self.names.len() as Key).map(|index| NAMED | index))
    }

    /// The states that were used but never declared.
    pub fn undeclared(&self) -> Vec<Key> {
        let mut declared = self.declared.clone();
        declared.sort_unstable();
        self.keys().filter(|key| declared.binary_search(key).is_err()).collect()
    }

    pub fn numbering(&self) -> Numbering {
        let numbered: usize = self.seen.iter().map(|word| word.count_ones() as usize).sum();
        let end = self.seen.last().map_or(0, |last| self.seen.len() * 64 - last.leading_zeros() as usize);
        let len = numbered + self.names.len();
        let in_order = self.declared.iter().enumerate().all(|(place, &key)| key as usize == place);
        if self.names.is_empty() && numbered == end && in_order {
            let default = len == 0 || self.prefix == Some(Some(b'q'));
            let names = (!default).then(|| (0..len as Key).map(|key| self.name(key)).collect());
            return Numbering { len, names, ids: None };
        }
        let mut ids = [vec![StateId::MAX; end], vec![StateId::MAX; self.names.len()]];
        let mut names = Names::default();
        for key in self.declared.iter().copied().chain(self.keys()) {
            let id = &mut ids[(key >> 31) as usize][(key & !NAMED) as usize];
            if *id == StateId::MAX {
                *id = names.len() as StateId;
                names.push(&self.name(key));
            }
        }
        Numbering { len, names: Some(names), ids: Some(ids) }
    }
}

/// The number at `at`, if it has one to nine digits and no leading zero, and where it ends.
#[inline(always)]
pub fn digits_at(bytes: &[u8], at: usize) -> Option<(u32, usize)> {
    let rest = bytes.get(at..)?;
    // Up to seven digits are converted at once, since a loop's end is mispredicted on numbers of mixed lengths.
    if let Some(chunk) = rest.first_chunk::<8>() {
        let values = u64::from_le_bytes(*chunk) ^ 0x3030_3030_3030_3030;
        let others = (((values & 0x7F7F_7F7F_7F7F_7F7F) + 0x7676_7676_7676_7676) | values) & 0x8080_8080_8080_8080;
        let count = others.trailing_zeros() as usize / 8;
        if (1..8).contains(&count) && (chunk[0] != b'0' || count == 1) {
            let ones = values << (64 - 8 * count);
            let pairs = (ones * 10 + (ones >> 8)) & 0x00FF_00FF_00FF_00FF;
            let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
            return Some((fours as u32 * 10_000 + (fours >> 32) as u32, at + count));
        }
    }
    let count = rest.iter().take(10).take_while(|byte| byte.is_ascii_digit()).count();
    let canonical = (1..10).contains(&count) && (rest[0] != b'0' || count == 1);
    canonical.then(|| (rest[..count].iter().fold(0, |number, digit| number * 10 + u32::from(digit - b'0')), at + count))
}

#[cfg(test)]
mod tests {
    use super::digits_at;

    #[test]
    fn digits_agree_with_the_standard_parser() {
        for digits in ["0", "7", "10", "909", "9999999", "1234567", "12345678", "999999999"] {
            for tail in ["", " ", ":9999999", "/0000000", "é       "] {
                let found = digits_at(format!("q{digits}{tail}").as_bytes(), 1);
                assert_eq!(found, Some((digits.parse().unwrap(), 1 + digits.len())));
            }
        }
        for text in ["", "a1234567", "01", "01      ", "1000000000"] {
            assert_eq!(digits_at(text.as_bytes(), 0), None);
        }
    }
}
