//! Files in version 1 of Kleene's own formats. Every later release must read them: add files, and change none.

macro_rules! both {
    ($($name:literal => $model:literal,)*) => {
        &[$(
            (include_str!(concat!("golden/v1-", $name, ".kleene")), $model),
            (include_str!(concat!("golden/v1-", $name, ".json")), $model),
        )*]
    };
}

pub const FILES: &[(&str, &str)] = both! {
    "dfa" => ">*even odd ; even-0-even even-1-odd odd-0-odd odd-1-even",
    "nfa" => ">p >a b *{x,y} alone ; p-#-p p-[a-c]-a b p-if-{x,y} a b-ε-{x,y} a b--p",
    "moore" => ">off/0 on/lit up ; off-press-on on-press-off",
    "mealy" => ">s t ; s-a/-t t-a/yes-t",
    "gnfa" => ">s *t ; gnfa s-(a+b)*-t t-<if>[0-9]-t",
    "math" => "math:~(Σ*aa)",
    "re" => "re:[0-9]+ #",
};

#[test]
fn the_manuals_examples_read() {
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/formats.md")).unwrap();
    let examples = manual.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap().1);
    let documents: Vec<_> = examples.map(|example| crate::read(example).unwrap()).collect();
    assert!(documents.len() >= 5 && documents.iter().all(|document| document.warnings.is_empty()));
    assert_eq!(documents[0].model, documents[1].model);
}

#[test]
fn version_1_stays_readable() {
    for (file, model) in FILES {
        crate::check(file, model);
    }
}
