//! Reduction against plain substitution.

use std::fmt;

use kleene_automata::Budget;
use kleene_choices::Choices;
use kleene_lambda::{Order, Term};

/// A term with named variables.
#[derive(Clone)]
enum Named {
    Variable(String),
    Abstraction(String, Box<Named>),
    Application(Box<Named>, Box<Named>),
}

use Named::{Abstraction, Application, Variable};

impl fmt::Display for Named {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Variable(name) => f.write_str(name),
            Abstraction(name, body) => write!(f, "(\\{name}.{body})"),
            Application(function, argument) => write!(f, "({function} {argument})"),
        }
    }
}

impl Named {
    fn draw(choices: &mut impl Choices, size: usize) -> Named {
        let name = choices.pick(&["x", "y", "x", "y", "z", "x1"]).to_owned();
        if size <= 1 {
            return Variable(name);
        }
        let (shape, left) = (choices.below(4), choices.between(1, size - 1));
        let mut part = |size| Box::new(Named::draw(choices, size));
        match shape {
            0 => Abstraction(name, part(size - 1)),
            1 => Application(Abstraction(name, part(left)).into(), part(size - left)),
            _ => Application(part(left), part(size - left)),
        }
    }

    fn has_free(&self, variable: &str) -> bool {
        match self {
            Variable(name) => name == variable,
            Abstraction(name, body) => name != variable && body.has_free(variable),
            Application(function, argument) => function.has_free(variable) || argument.has_free(variable),
        }
    }

    fn substitute(&self, variable: &str, value: &Named) -> Named {
        match self {
            _ if !self.has_free(variable) => self.clone(),
            Variable(_) => value.clone(),
            Application(f, a) => {
                Application(f.substitute(variable, value).into(), a.substitute(variable, value).into())
            }
            Abstraction(name, body) => {
                let mut fresh = name.clone();
                while value.has_free(&fresh) || fresh != *name && body.has_free(&fresh) {
                    fresh.push('\'');
                }
                let body =
                    if fresh == *name { (**body).clone() } else { body.substitute(name, &Variable(fresh.clone())) };
                Abstraction(fresh, body.substitute(variable, value).into())
            }
        }
    }

    fn step(&self, order: Order) -> Option<Named> {
        match self {
            Variable(_) => None,
            Abstraction(name, body) => Some(Abstraction(name.clone(), body.step(order)?.into())),
            Application(f, a) => {
                let here = || if let Abstraction(name, body) = &**f { Some(body.substitute(name, a)) } else { None };
                let inside = || match f.step(order) {
                    Some(f) => Some(Application(f.into(), a.clone())),
                    None => Some(Application(f.clone(), a.step(order)?.into())),
                };
                if order == Order::Normal { here().or_else(inside) } else { inside().or_else(here) }
            }
        }
    }
}

/// Every step, the normal form and the count agree with substitution by name, and every term reads back.
pub fn check(choices: &mut impl Choices) -> Result<(), String> {
    let (order, size) = (choices.pick(&[Order::Normal, Order::Applicative]), choices.between(1, 30));
    let mut named = Named::draw(choices, size);
    let case = format!("{named} in {order:?} order");
    let read = |text: String| text.parse::<Term>().map_err(|error| format!("{case}: {text}: {error}"));
    let term = read(named.to_string())?;
    let (mut trace, mut steps) = (term.trace(order, Budget::default()), 0);
    while let Some(next) = named.step(order).filter(|next| steps < 40 && next.to_string().len() < 2000) {
        (named, steps) = (next, steps + 1);
        let traced = trace.next().and_then(Result::ok).ok_or_else(|| format!("{case}: there is no step {steps}"))?;
        if traced != read(named.to_string())? || traced != read(traced.to_string())? {
            return Err(format!("{case}: step {steps} gives {traced}, not {named}"));
        }
    }
    let is_normal = named.step(order).is_none();
    let expected = if is_normal { Ok((read(named.to_string())?, steps)) } else { Err((steps, None)) };
    let found = term.normalize(order, steps, Budget::default());
    let found = found.map(|normal| (normal.term, normal.steps)).map_err(|stopped| (stopped.steps, stopped.over));
    if found != expected || is_normal && trace.next().is_some() {
        return Err(format!("{case}: {found:?}, not {expected:?}"));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use kleene_automata::OverBudget;
    use kleene_choices::Seeded;
    use kleene_lambda::{NormalForm, PRELUDE, ParseError};

    use super::*;

    fn parse(text: &str) -> Term {
        Term::parse(text, PRELUDE, Budget::default()).unwrap()
    }

    fn normalize(text: &str, order: Order) -> NormalForm {
        parse(text).normalize(order, 10_000_000, Budget::default()).unwrap()
    }

    #[test]
    fn generated_terms() {
        (0..3000).try_for_each(|seed| check(&mut Seeded::new(seed))).unwrap();
    }

    #[test]
    fn the_textbook() {
        let cases = crate::pcp::tests::textbook("lambda_normalize");
        assert_eq!(cases.len(), 5);
        for (input, expect) in cases {
            let normal = normalize(input["term"].as_str().unwrap(), Order::Normal);
            assert_eq!(normal.term, expect["normal_form"].as_str().unwrap().parse().unwrap());
            assert_eq!(normal.steps, expect["normal_order_steps"]);
        }
    }

    #[test]
    fn the_prelude() {
        let numbers =
            [("succ 0", 1), ("pred 0", 0), ("plus 2 3", 5), ("sub 7 3", 4), ("mult 3 4", 12), ("pow 2 5", 32)];
        let more = [("pow 3 0", 1), ("fst (pair 1 2)", 1), ("snd (pair 1 2)", 2), ("if false 1 2", 2), ("S K I 3", 3)];
        for order in [Order::Normal, Order::Applicative] {
            for (text, number) in numbers.into_iter().chain(more) {
                assert_eq!(normalize(text, order).term.numeral(), Some(number), "{text}");
            }
            for (text, value) in
                [("eq 2 2", true), ("eq 2 3", false), ("not (or false true)", false), ("leq 1 2", true)]
            {
                assert_eq!(normalize(text, order).term.boolean(), Some(value), "{text}");
            }
        }
        assert_eq!(normalize("fact 6", Order::Normal).term.numeral(), Some(720));
        assert_eq!(normalize("Z (λr n. iszero n 0 (add n (r (pred n)))) 4", Order::Normal).term.numeral(), Some(10));
        for text in ["λf x. f", "λf x. x x", "λf x. f (f y)", "λf x. f f x", "λx. x"] {
            assert_eq!(parse(text).numeral(), None, "{text}");
        }
        assert_eq!([parse("1").boolean(), parse("λa b. c").boolean()], [None; 2]);
    }

    #[test]
    fn the_machine_counts_as_substitution_does() {
        let steps = parse("fact 4").trace(Order::Normal, Budget::default()).map(Result::unwrap).count();
        assert_eq!(normalize("fact 4", Order::Normal).steps, steps as u64);
    }

    #[test]
    fn programs_are_read_and_names_kept() {
        for (text, printed) in [
            ("λx y. x y (λz. z) (x y)", "λx.λy.x y (λz.z) (x y)"),
            (r"(\x -> \x → x) y", "(λx.λx.x) y"),
            ("f λx. x y", "f (λx.x y)"),
            ("λtrue. true false", "λtrue.true (λt.λf.f)"),
            ("true := a; true 2", "a (λf.λx.f (f x))"),
            ("# a comment\r\nid = λx. -- another\r\nx\r\n\r\nid (a\nb)\n  c\n", "(λx.x) (a b) c"),
            ("  a = x\n  b = a a\n  b", "x x"),
            ("free = x; λx. free x (λx. free x x1)", "λx2.x x2 (λx3.x x3 x1)"),
            ("free = x; λx. λx. free", "λx1.λx2.x"),
        ] {
            assert_eq!(parse(text).to_string(), printed);
        }
        assert_eq!(format!("{:#}", parse("K")), r"\x.\y.x");
        assert_eq!(parse("b (λa. a c) a b").free_variables(), ["b", "c", "a"]);
        assert!(parse("λx. y") != parse("λx. z") && parse("K") != parse("0") && parse("x") != parse("x x"));
    }

    #[test]
    fn errors_name_their_place() {
        for (text, message) in [
            ("", "line 1, column 1: there is no term"),
            ("a = b\n", "line 1, column 6: there is no term"),
            ("λx. (x\n y", "line 1, column 5: this ( is never closed"),
            ("x\n  y)", "line 2, column 4: this ) closes nothing"),
            ("λx.", "column 4: a term is missing"),
            ("f ()", "column 4: a term is missing"),
            ("λ. x", "column 2: a variable must follow"),
            ("λx (y)", "column 4: a . must follow"),
            ("x. x", "column 2: this . has no λ"),
            ("x $", "column 3: '$' cannot"),
            ("f x = x", "column 5: a definition is one name"),
            ("x\ny", "line 2, column 1: this is a second term"),
            ("a = x; a = y; a", "column 8: a is defined twice"),
            ("a = b; b = c; a", "column 5: b is used before"),
            ("fact = λn. fact n; fact", "column 12: fact is used in its own definition"),
        ] {
            let error = Term::parse(text, PRELUDE, Budget::default()).unwrap_err().to_string();
            assert!(error.contains(message), "{text}: {error}");
        }
    }

    #[test]
    fn budgets_hold() {
        let (small, over) = (Budget::bytes(1 << 20), OverBudget::Bytes(1 << 20));
        let doubling: String = (0..80).map(|n| format!("a{} = a{n} a{n};", n + 1)).collect();
        for text in ["99999999999999999999999", &format!("{doubling} a80")] {
            assert_eq!(Term::parse(text, "", small), Err(ParseError::OverBudget(over)));
        }
        let roomy = Budget { steps: u64::MAX, ..small };
        for order in [Order::Normal, Order::Applicative] {
            assert_eq!(parse("9 9").normalize(order, u64::MAX, roomy).unwrap_err().over, Some(over));
            let omega = parse("(λx. x x) (λx. x x)");
            assert_eq!(omega.normalize(order, 200_000, roomy).map_err(|e| (e.steps, e.over)), Err((200_000, None)));
            let stopped = omega.normalize(order, u64::MAX, Budget { steps: 5000, ..small });
            assert_eq!(stopped.unwrap_err().over, Some(OverBudget::Steps(5000)));
        }
        assert_eq!(parse("9 9").trace(Order::Applicative, small).last(), Some(Err(over)));
    }

    #[test]
    fn depth_needs_no_stack() {
        const DEPTH: usize = 1_000_000;
        let nested = format!("{}y x{}", "y (".repeat(DEPTH), ")".repeat(DEPTH));
        for (body, order) in [(nested, Order::Applicative), ("λy.".repeat(DEPTH) + "x", Order::Normal)] {
            let normal = normalize(&format!("(λx. {body}) z"), order);
            assert!(normal.term.to_string() == body.replace('x', "z") && normal == normal.clone());
        }
    }
}
