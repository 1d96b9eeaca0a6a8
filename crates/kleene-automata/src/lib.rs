//! Kleene's finite automata: alphabets, NFAs, determinization and minimization.
