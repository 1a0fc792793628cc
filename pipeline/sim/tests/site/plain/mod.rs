//! The rules of a site, spelled out with no thought of speed. Counters fall slot by slot, queues
//! hold every packet, and what each radio senses is worked out anew at every instant. It draws
//! from the simulator's random streams, so the two must agree in every attempt.

mod parts;
mod play;
mod real;
mod senses;

pub use play::play_plainly;
