//! The run of a finite machine on a word: a frame before the first letter, and one after each letter that is read.

use kleene_automata::finite::{Automaton, EPSILON, Gnfa, Letters, Transducer, Word};
use kleene_automata::{Budget, OverBudget, StateId};

use crate::graph::Graph;
use crate::labels::{self, CAPTION_LENGTH};
use crate::playback::{Frame, Lit, Playback, Strip, Trail};
use crate::text::shortened;

pub fn of_automaton(automaton: &Automaton, graph: &Graph, word: &Word) -> Playback {
    let trace = automaton.trace(word);
    let moves = |states: &[StateId], wanted| {
        let edges =
            states.iter().flat_map(|&from| automaton.edges_from(from).iter().map(move |&(s, to)| (from, s, to)));
        edges.filter(|edge| Some(edge.1) == wanted).map(|(from, _, to)| graph.edge(from, to)).collect::<Vec<_>>()
    };
    let mut frames = Vec::new();
    for (read, set) in trace.sets.iter().enumerate() {
        let mut edges = moves(set, Some(EPSILON));
        if read > 0 {
            edges.extend(moves(&trace.sets[read - 1], automaton.letters().symbol(&word.0[read - 1])));
        }
        frames.push(Frame { lit: Lit::new(set.iter().map(|&state| state as usize), edges), heads: vec![read] });
        if set.is_empty() {
            break;
        }
    }
    let mut run = recognized(graph, word, frames);
    if let Some(path) = trace.path {
        // The path of the empty word may have no edges; it is then a start state that accepts.
        let idle = || automaton.starts().iter().copied().find(|&start| automaton.is_accepting(start));
        run.trail.ends = path.last().map(|step| step.2).or_else(idle).map(|state| state as usize).into_iter().collect();
        let nodes = path.iter().map(|step| step.0 as usize).chain(run.trail.ends.iter().copied());
        run.trail.lit = Lit::new(nodes, path.iter().map(|&(from, _, to)| graph.edge(from, to)));
    }
    run
}

/// An edge of a GNFA reads many letters, so each runs as an automaton of its own. It is lit while it is reading, and
/// its target is current whenever it accepts.
pub fn of_gnfa(gnfa: &Gnfa, graph: &Graph, word: &Word) -> Result<Playback, OverBudget> {
    let letters = Letters::new(gnfa.edges().iter().flat_map(|edge| edge.1.letters()));
    let mut readers = Vec::new();
    for (from, term, to) in gnfa.edges() {
        readers.push((*from, Automaton::from_term(term, Some(&letters), Budget::default())?.trim(), *to, Vec::new()));
    }
    let accepts = |reader: &Automaton, set: &[StateId]| set.iter().any(|&state| reader.is_accepting(state));
    let mut frames = Vec::new();
    for read in 0..=word.0.len() {
        let (mut arrivals, mut edges) = (Vec::new(), Vec::new());
        if read == 0 {
            arrivals.extend(gnfa.starts());
        } else {
            for (from, reader, to, set) in &mut readers {
                let wanted = reader.letters().symbol(&word.0[read - 1]);
                let moves = set.iter().flat_map(|&state| reader.edges_from(state));
                let targets: Vec<StateId> = moves.filter(|edge| Some(edge.0) == wanted).map(|edge| edge.1).collect();
                *set = reader.closure(&targets);
                edges.extend((!set.is_empty()).then(|| graph.edge(*from, *to)));
                arrivals.extend(accepts(reader, set).then_some(*to));
            }
        }
        let mut current = vec![false; gnfa.state_count()];
        while let Some(state) = arrivals.pop() {
            if std::mem::replace(&mut current[state as usize], true) {
                continue;
            }
            for (from, reader, to, set) in readers.iter_mut().filter(|reader| reader.0 == state) {
                let fresh = reader.closure(reader.starts());
                if accepts(reader, &fresh) {
                    edges.push(graph.edge(*from, *to));
                    arrivals.push(*to);
                }
                set.extend(fresh);
            }
        }
        let lit = Lit::new((0..current.len()).filter(|&state| current[state]), edges);
        let dead = lit.nodes.is_empty() && lit.edges.is_empty();
        frames.push(Frame { lit, heads: vec![read] });
        if dead {
            break;
        }
    }
    Ok(recognized(graph, word, frames))
}

/// The run of a machine that accepts or rejects, with everything it tried as the trail.
fn recognized(graph: &Graph, word: &Word, frames: Vec<Frame>) -> Playback {
    let (read, last) = (frames.len() - 1, &frames[frames.len() - 1].lit);
    let success = last.nodes.iter().any(|&node| graph.nodes[node].accepting);
    let verdict = match read.checked_sub(1) {
        _ if success => "accepted".to_owned(),
        Some(place) if last.nodes.is_empty() && last.edges.is_empty() => format!("rejected, {}", no_move(word, place)),
        _ => "rejected".to_owned(),
    };
    let (caption, ends) = (format!("{}: {verdict}", labels::word(word)), last.nodes.clone());
    Playback {
        strips: vec![input(word)],
        trail: Trail { lit: Lit::ever(&frames), ends, caption, note: None },
        frames,
        success,
        verdict,
    }
}

pub fn of_transducer(transducer: &Transducer, graph: &Graph, word: &Word) -> Playback {
    let run = transducer.run(word);
    let frame = |(read, &state): (usize, &StateId)| {
        let taken = read.checked_sub(1).map(|before| graph.edge(run.states[before], state));
        Frame { lit: Lit::new([state as usize], taken), heads: vec![read, read + usize::from(transducer.is_moore())] }
    };
    let frames: Vec<Frame> = run.states.iter().enumerate().map(frame).collect();
    let (read, ends) = (frames.len() - 1, frames[frames.len() - 1].lit.nodes.clone());
    let output = shortened(&labels::output(&run.outputs.concat()), CAPTION_LENGTH);
    let verdict = match run.finished {
        true => format!("output {output}"),
        false => format!("{}, after output {output}", no_move(word, read)),
    };
    let written =
        Strip { name: "Output", cells: run.outputs.iter().map(|o| labels::output(o)).collect(), written: true };
    let (strips, caption) = (vec![input(word), written], format!("{}: {verdict}", labels::word(word)));
    Playback {
        strips,
        trail: Trail { lit: Lit::ever(&frames), ends, caption, note: None },
        frames,
        success: run.finished,
        verdict,
    }
}

fn input(word: &Word) -> Strip {
    Strip { name: "Input", cells: word.0.iter().map(labels::letter).collect(), written: false }
}

fn no_move(word: &Word, place: usize) -> String {
    format!("no move on {}", labels::placed(&word.0[place], place))
}
