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
    "grammar" => "S: (a <S> b) (<~S_1>) (<a b>); ~S_1: () (<~S_1> [0-9]); a b: (if |)",
    "pcfg" => "S: (<S> <S> @0.25) (a @0.75)",
    "pda" => "p [Z0] *q Both; p,a b,Z0>p,A Z0; p,,A>q,; q,if,>q,",
    "machine" => "p [_] OnHalt OneWay ⊢ p=Print q=Accept r=Reject; p a/*R _/_S q; p !a/=L !/aR r",
};

#[test]
fn the_manuals_examples_read() {
    let page = |name| std::fs::read_to_string(format!("{}/../../docs/{name}.md", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let manual = ["formats", "grammar-files", "machine-files"].map(page).concat();
    let examples = manual.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap().1);
    let documents: Vec<_> = examples.map(|example| crate::read(example).unwrap()).collect();
    assert!(documents.len() >= 19 && documents.iter().all(|document| document.warnings.is_empty()));
    assert_eq!(documents[0].model, documents[1].model);
}

#[test]
fn version_1_stays_readable() {
    for (file, model) in FILES {
        crate::check(file, model);
    }
}
