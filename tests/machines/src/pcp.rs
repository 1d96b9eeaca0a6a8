//! The PCP solver against brute force.
