//! `manual` and `completions`.

use crate::Dir;

fn output(dir: &Dir, script: &str) -> String {
    dir.fails(script, 0, "")
}

/// The long flags that a help lists, with those that undo them.
fn long_flags(help: &str) -> Vec<&str> {
    let lines = help.lines().filter(|line| line.trim_start().starts_with('-'));
    let words = lines.flat_map(|line| line.split([' ', '[', ']', ';', ',']));
    words.filter_map(|word| word.strip_prefix("--")).filter(|name| !name.is_empty()).collect()
}

#[test]
fn every_verb_has_a_page() {
    let dir = Dir::with(&[]);
    dir.check("kleene manual --dir man/man1", 0, "");
    let help = output(&dir, "kleene -h");
    let listed = help.split_once("Commands:\n").unwrap().1.lines().take_while(|line| !line.is_empty());
    let verbs: Vec<&str> = listed.filter_map(|line| line.split_whitespace().next()).filter(|&v| v != "help").collect();
    assert_eq!(std::fs::read_dir(dir.path("man/man1")).unwrap().count(), verbs.len() + 1);
    for verb in verbs {
        let page = std::fs::read_to_string(dir.path(format!("man/man1/kleene-{verb}.1"))).unwrap();
        assert!(page.contains(&format!(".TH kleene-{verb} 1")) && page.contains(".SH EXAMPLES"), "{page}");
    }
    dir.check("kleene manual | cmp - man/man1/kleene.1 && kleene manual grep | cmp - man/man1/kleene-grep.1", 0, "");
    dir.fails("kleene manual gerp", 2, "use grep, ");
}

#[test]
fn the_flags_of_grep_are_in_its_page_and_in_each_shell() {
    let dir = Dir::with(&[]);
    let help = output(&dir, "kleene grep --help");
    let flags = long_flags(&help);
    assert!(flags.len() > 80 && flags.contains(&"no-heading"));
    let places =
        [("manual grep", "--"), ("completions bash", "--"), ("completions zsh", "--"), ("completions fish", "-l ")];
    for (arguments, before) in places {
        let text = output(&dir, &format!("kleene {arguments}")).replace(r"\-", "-");
        let missing: Vec<_> = flags.iter().filter(|flag| !text.contains(&format!("{before}{flag}"))).collect();
        assert!(missing.is_empty(), "{arguments}: {missing:?}");
    }
    dir.check("kleene completions bash | head -c 1", 0, "_");
}
