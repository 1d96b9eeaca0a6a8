//! Each construction against its definition, word by word, and the laws that tie them together.

use kleene::automata::{Automaton, Gnfa, Kind, Letter, Letters, Matcher, Method, Term, Transducer, Word, working};
use kleene::{Engine, Regex};

use super::random::{
    BUDGET, accepts, all_words, assert_same, is_over, language, on_pair, stands_for, term, words_where,
};
use crate::{Case, Choices, on_case};

fn splits(word: &[Letter]) -> impl Iterator<Item = (&[Letter], &[Letter])> {
    (0..=word.len()).map(|cut| word.split_at(cut))
}

fn in_star(part: &dyn Fn(&[Letter]) -> bool, word: &[Letter]) -> bool {
    word.is_empty() || splits(word).skip(1).any(|(first, rest)| part(first) && in_star(part, rest))
}

/// Removing ε-moves, determinizing, completing, trimming and minimizing keep the language.
pub fn check_conversions(choices: &mut impl Choices) -> Result<(), String> {
    on_pair(choices, |a, _, _| {
        let (plain, dfa, complete) =
            (a.remove_epsilon(BUDGET).unwrap(), a.determinize(BUDGET).unwrap(), a.complete(BUDGET).unwrap());
        assert!(
            plain.kind() != Kind::EpsilonNfa && dfa.kind() == Kind::Dfa && dfa.is_complete() && complete.is_complete()
        );
        let generalized = Gnfa::from_automaton(a).to_automaton(BUDGET).unwrap();
        for converted in [plain, dfa, complete, a.trim(), a.minimize(BUDGET).unwrap(), generalized] {
            assert_eq!(language(&converted), language(a));
        }
    })
}

/// The minimizers agree, and every class has its least word.
pub fn check_minimizers(choices: &mut impl Choices) -> Result<(), String> {
    on_pair(choices, |a, _, _| {
        let minimal = a.minimize(BUDGET).unwrap();
        for method in [Method::Fast, Method::TableFilling, Method::Brzozowski] {
            assert_eq!(a.minimize_by(method, BUDGET).unwrap(), minimal);
            assert_eq!(
                a.reverse().reverse().determinize(BUDGET).unwrap().minimize_by(method, BUDGET).unwrap(),
                minimal
            );
        }
        let classes = a.nerode_classes(BUDGET).unwrap();
        assert_eq!(classes.len(), minimal.state_count());
        for word in all_words(3).iter().filter(|word| is_over(a, &word.0)) {
            let class = &classes[minimal.trace(word).sets[word.0.len()][0] as usize];
            assert!(class.representative <= *word && class.accepting == accepts(a, &word.0));
        }
    })
}

/// Boolean and rational operations, quotients and keyword search meet their definitions.
pub fn check_operations(choices: &mut impl Choices) -> Result<(), String> {
    on_pair(choices, |a, b, _| {
        let (in_a, in_b) = (|word: &[Letter]| accepts(a, word), |word: &[Letter]| accepts(b, word));
        let check = |name: &str, result: Automaton, wanted: &dyn Fn(&[Letter]) -> bool| {
            assert_eq!(language(&result), words_where(wanted), "{name}");
        };
        check("union", a.union(b, BUDGET).unwrap(), &|w| in_a(w) || in_b(w));
        check("intersection", a.intersection(b, BUDGET).unwrap(), &|w| in_a(w) && in_b(w));
        check("difference", a.difference(b, BUDGET).unwrap(), &|w| in_a(w) && !in_b(w));
        check("symmetric", a.symmetric_difference(b, BUDGET).unwrap(), &|w| in_a(w) != in_b(w));
        check("complement", a.complement(BUDGET).unwrap(), &|w| is_over(a, w) && !in_a(w));
        check("concat", a.concat(b, BUDGET).unwrap(), &|w| splits(w).any(|(u, v)| in_a(u) && in_b(v)));
        check("star", a.star(), &|w| in_star(&in_a, w));
        check("reverse", a.reverse(), &|w| in_a(&w.iter().rev().cloned().collect::<Vec<_>>()));

        // With five states at most, four more letters reach whatever can be reached.
        let (ends, few) = (all_words(4), Vec::from_iter(b.words(2)));
        let finite = Automaton::from_keywords(&few);
        let short = |name: &str, result: Automaton, wanted: &dyn Fn(&[Letter]) -> bool| {
            all_words(2)
                .iter()
                .for_each(|word| assert_eq!(accepts(&result, &word.0), wanted(&word.0), "{name} on {word}"));
        };
        short("prefixes", a.prefixes(), &|w| ends.iter().any(|end| in_a(&[w, &end.0].concat())));
        short("suffixes", a.suffixes(), &|w| ends.iter().any(|start| in_a(&[&start.0, w].concat())));
        short("left", a.left_quotient(&finite, BUDGET).unwrap(), &|w| few.iter().any(|u| in_a(&[&u.0, w].concat())));
        short("right", a.right_quotient(&finite, BUDGET).unwrap(), &|w| few.iter().any(|v| in_a(&[w, &v.0].concat())));
        let search = Automaton::keyword_search(&few, a.letters());
        check("search", search.clone(), &|w| is_over(&search, w) && few.iter().any(|word| w.ends_with(&word.0)));
    })
}

/// Homomorphisms, their inverses and substitution meet their definitions.
pub fn check_morphisms(choices: &mut impl Choices) -> Result<(), String> {
    on_pair(choices, |a, b, choices| {
        let images = all_words(2);
        let map: Vec<(Letter, Word)> =
            ['a', 'b'].map(|c| (c.into(), images[choices.below(images.len())].clone())).into();
        let image = |letter: &Letter| {
            map.iter().find(|entry| entry.0 == *letter).map_or(vec![letter.clone()], |entry| entry.1.0.clone())
        };
        let apply = |word: &[Letter]| word.iter().flat_map(image).collect::<Vec<_>>();
        let (forward, inverse) = (a.homomorphism(&map, BUDGET).unwrap(), a.inverse_homomorphism(&map, BUDGET).unwrap());
        assert_eq!(language(&inverse), words_where(|word| is_over(&inverse, word) && accepts(a, &apply(word))));
        let applied: Vec<Word> = language(a).iter().map(|word| Word(apply(&word.0))).collect();
        assert!(applied.iter().all(|word| accepts(&forward, &word.0)));
        if map.iter().all(|entry| !entry.1.0.is_empty()) {
            assert!(language(&forward).iter().all(|word| applied.contains(word)));
        }
        let shape = Automaton::from_regex("x*y", BUDGET).unwrap();
        let filled = shape.substitute(&[('x'.into(), a.clone()), ('y'.into(), b.clone())], BUDGET).unwrap();
        assert_same(&filled, &a.star().concat(b, BUDGET).unwrap());
    })
}

/// De Morgan's law, denesting, sliding, and the laws of reversal and quotients.
pub fn check_laws(choices: &mut impl Choices) -> Result<(), String> {
    on_pair(choices, |a, b, _| {
        let sigma = a.letters().union(b.letters());
        let (a, b) = (&a.over(&sigma), &b.over(&sigma));
        let (not, or) =
            (|x: &Automaton| x.complement(BUDGET).unwrap(), |x: &Automaton, y: &Automaton| x.union(y, BUDGET).unwrap());
        let then = |x: &Automaton, y: &Automaton| x.concat(y, BUDGET).unwrap();
        assert_same(&not(&or(a, b)), &not(a).intersection(&not(b), BUDGET).unwrap());
        assert_same(&or(a, b).star(), &then(&a.star(), &b.star()).star());
        assert_same(&then(&then(a, b).star(), a), &then(a, &then(b, a).star()));
        assert_same(&then(a, b).reverse(), &then(&b.reverse(), &a.reverse()));
        assert_same(&a.right_quotient(&or(b, &not(b)), BUDGET).unwrap(), &a.prefixes());
        assert_same(
            &a.left_quotient(&then(b, b), BUDGET).unwrap(),
            &a.left_quotient(b, BUDGET).unwrap().left_quotient(b, BUDGET).unwrap(),
        );
    })
}

/// Expressions for an automaton read back as its language.
pub fn check_expressions(choices: &mut impl Choices) -> Result<(), String> {
    on_pair(choices, |a, _, _| {
        for term in [a.to_term(BUDGET).unwrap(), a.to_term_by_arden(BUDGET).unwrap()] {
            assert_same(&Automaton::from_term(&Term::parse(&term.to_string()).unwrap(), None, BUDGET).unwrap(), a);
            match term.to_rust() {
                Some(pattern) => assert_same(&Automaton::from_regex(&pattern, BUDGET).unwrap(), a),
                None => assert!(a.letters().has_tokens()),
            }
        }
    })
}

fn denotes(term: &Term, word: &[Letter]) -> bool {
    match term {
        Term::Nothing => false,
        Term::Epsilon => word.is_empty(),
        Term::Any => word.len() == 1,
        Term::Letter(label) => matches!(word, [only] if stands_for(label, only)),
        Term::Union(subs) => subs.iter().any(|sub| denotes(sub, word)),
        Term::Intersection(subs) => subs.iter().all(|sub| denotes(sub, word)),
        Term::Complement(sub) => !denotes(sub, word),
        Term::Concat(subs) => splits(word).any(|(u, v)| denotes(&subs[0], u) && denotes(&subs[1], v)),
        Term::Star(sub) => in_star(&|part| denotes(sub, part), word),
        Term::Plus(sub) => splits(word).any(|(u, v)| denotes(sub, u) && in_star(&|part| denotes(sub, part), v)),
    }
}

/// A term denotes its language, and prints as text that does.
pub fn check_terms(choices: &mut impl Choices) -> Result<(), String> {
    let sigma = Letters::new(["a", "ab", "b", "c"].map(Letter::named));
    let term = term(choices, 4);
    on_case(
        || term.to_string(),
        || {
            let automaton = Automaton::from_term(&term, Some(&sigma), BUDGET).unwrap();
            assert_eq!(language(&automaton), words_where(|word| denotes(&term, word)));
            assert_same(
                &Automaton::from_term(&Term::parse(&term.to_string()).unwrap(), Some(&sigma), BUDGET).unwrap(),
                &automaton,
            );
        },
    )
}

/// A pattern in Rust syntax is matched whole, assertions and all. Returns how many texts it accepted.
pub fn check_whole_patterns(choices: &mut impl Choices) -> Result<usize, String> {
    let (case, budget) = (Case::generate(choices), kleene::automata::Budget::bytes(4 << 20));
    let Some(pattern) = case.patterns.first().filter(|pattern| !pattern.contains('x')) else { return Ok(0) };
    on_case(
        || pattern.clone(),
        || {
            let (Ok(automaton), Ok(whole)) =
                (Automaton::from_regex(pattern, budget), regex::Regex::new(&format!(r"\A(?:{pattern})\z")))
            else {
                return 0;
            };
            let found = Regex::new(pattern).unwrap();
            let texts = case.probes.iter().filter_map(|probe| str::from_utf8(&probe.haystack).ok());
            let matches = texts
                .flat_map(|text| found.find_iter(text).take(5))
                .filter(|m| m.len() < 100)
                .map(|m| m.as_str().to_owned());
            let (matcher, mut accepted) = (Matcher::new(&automaton, Engine::Auto, budget), 0);
            for text in
                matches.chain(automaton.words(6).take(20).map(|word| word.to_string())).chain(["".into(), "a".into()])
            {
                accepted += usize::from(whole.is_match(&text));
                assert_eq!(automaton.accepts(&text.as_str().into()), whole.is_match(&text), "on {text:?}");
                assert!(matcher.iter().all(|matcher| matcher.is_match(&text) == whole.is_match(&text)), "on {text:?}");
            }
            accepted
        },
    )
}

/// Compiled and interpreted matchers accept the language.
pub fn check_matchers(choices: &mut impl Choices) -> Result<(), String> {
    on_pair(choices, |a, _, _| {
        for engine in [Engine::Jit, Engine::Dfa] {
            let matcher = Matcher::new(a, engine, BUDGET).unwrap();
            assert_eq!(matcher.is_native(), engine == Engine::Jit);
            let long = a.pump_witness().map(|p| Word([p.x.0, vec![p.y.0; 3000].concat(), p.z.0].concat()));
            for word in all_words(3).iter().chain(&long).filter(|word| is_over(a, &word.0)) {
                assert_eq!(matcher.is_match(&a.letters().spell(word)), accepts(a, &word.0), "{word}");
            }
        }
    })
}

/// Moore and Mealy machines keep their outputs when converted.
pub fn check_transducers(choices: &mut impl Choices) -> Result<(), String> {
    on_pair(choices, |a, _, choices| {
        let machine = a.determinize(BUDGET).unwrap().trim();
        let mut outputs =
            |count| (0..count).map(|_| choices.pick(&["0", "1", "", "xy"]).to_owned()).collect::<Vec<_>>();
        let moore = Transducer::moore(machine.clone(), outputs(machine.state_count())).unwrap();
        let mealy = Transducer::mealy(machine.clone(), outputs(machine.edge_count())).unwrap();
        for word in all_words(3) {
            assert_eq!(moore.run(&word).outputs[1..], moore.to_mealy().run(&word).outputs);
            let (own, converted) = (mealy.run(&word), mealy.to_moore().run(&word));
            assert_eq!((own.outputs.concat(), own.finished), (converted.outputs.concat(), converted.finished));
        }
        assert_eq!(Transducer::moore(a.clone(), vec![String::new(); a.state_count()]).is_ok(), a.kind() == Kind::Dfa);
    })
}

/// The working that is shown ends in the result.
pub fn check_working(choices: &mut impl Choices) -> Result<(), String> {
    on_pair(choices, |a, _, _| {
        let states = a.minimize(BUDGET).unwrap().state_count();
        let last_table =
            |steps: Vec<working::Step>| steps.into_iter().rfind(|step| !step.rows.is_empty()).unwrap().rows;
        assert_eq!(
            last_table(working::subset_construction(a, BUDGET).unwrap()).len(),
            1 + a.determinize(BUDGET).unwrap().state_count()
        );
        assert_eq!(last_table(working::brzozowski(a, BUDGET).unwrap()).len(), 1 + states);
        assert_eq!(last_table(working::nerode(a, BUDGET).unwrap()).len(), 1 + states);
        let blocks = last_table(working::refinement(a, BUDGET).unwrap()).pop().unwrap().remove(1);
        assert_eq!(blocks.split(' ').count(), states);
        assert_eq!(
            working::table_filling(a, BUDGET).unwrap().pop().unwrap().title,
            format!("Equivalent states: {blocks}")
        );
        let eliminated = working::state_elimination(a, BUDGET).unwrap().pop().unwrap().title;
        assert_eq!(eliminated, format!("The language is {}", a.to_term(BUDGET).unwrap()));
        let equations = working::arden(a, BUDGET).unwrap().into_iter().flat_map(|step| step.rows);
        assert_eq!(
            equations.rev().find(|row| row[0] == "L").unwrap()[1],
            a.to_term_by_arden(BUDGET).unwrap().to_string()
        );
    })
}
