//! Running the lanes over one window of a long text.

use kleene_automata::search::{Cursor, Hit};
use kleene_automata::text::Encoding;
use kleene_jit::Lanes;

use super::rows;
use super::trace::Traced;
use super::transcode::Transcoder;
use crate::simd::Avx2;

const WINDOW: usize = Lanes::WINDOW;

/// The buffers for one window. They are made on the heap, as a caller's stack may be smaller than they are.
pub(crate) struct Window {
    trace: Box<[u32; WINDOW + rows::SLACK]>,
    codes: Box<[u8; WINDOW + Transcoder::SLACK]>,
    transcoder: Transcoder,
    #[cfg(target_arch = "x86_64")]
    grouper: Option<super::groups::Grouper>,
    avx2: Option<Avx2>,
}

impl Window {
    /// About the memory that one holds.
    pub const BYTES: usize = 5 * WINDOW;

    /// The buffers for `lanes`, and for no others.
    #[cold]
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables, reason = "only AVX2 makes groups"))]
    pub fn new(lanes: &Lanes) -> Window {
        fn zeros<T: Clone + Default, const N: usize>() -> Box<[T; N]> {
            vec![T::default(); N].try_into().unwrap_or_else(|_| unreachable!("the length is N"))
        }
        let avx2 = Avx2::detect();
        Window {
            trace: zeros(),
            codes: zeros(),
            transcoder: Transcoder::new(avx2),
            #[cfg(target_arch = "x86_64")]
            grouper: lanes.strided().zip(avx2).map(|(lanes, avx2)| super::groups::Grouper::new(lanes, avx2)),
            avx2,
        }
    }

    /// Advances `cursor` over up to one window, adding every match that ends to `hits`. Returns false, having done
    /// nothing, if the lanes cannot carry on from the cursor's state.
    pub fn run(&mut self, lanes: &Lanes, cursor: &mut Cursor, text: &[u8], limit: usize, hits: &mut Vec<Hit>) -> bool {
        let (folded, base) = (lanes.folded(), cursor.at);
        let (decoder, bytes) = (&folded.table().search().decoder, &text[base..limit.min(base + WINDOW)]);
        let Some(first) = folded.enter(cursor.state, decoder.context_before(text, base)) else { return false };
        let direct = decoder.encoding() == Encoding::Bytes || bytes.is_ascii();
        let mut end = base + bytes.len();
        let codes = match bytes.first_chunk() {
            Some(whole) if direct => whole,
            _ => {
                if direct {
                    self.codes[..bytes.len()].copy_from_slice(bytes);
                } else {
                    end = self.transcoder.transcode(decoder, text, base..end, &mut self.codes[..]);
                }
                self.codes.first_chunk().expect("the buffer holds a window")
            }
        };
        let traced = Traced { folded, text, base, codes: &codes[..bytes.len()], end };
        #[cfg(target_arch = "x86_64")]
        if let Some((grouper, lanes)) = self.grouper.as_ref().zip(lanes.strided())
            && grouper.run(lanes, first, (codes, direct), &mut self.trace[..], traced, cursor, hits)
        {
            return true;
        }
        lanes.run(first, codes, bytes.len(), self.trace.first_chunk_mut().expect("the trace holds a window"));
        rows::read(&mut self.trace[..], traced, self.avx2, cursor, hits);
        true
    }
}
