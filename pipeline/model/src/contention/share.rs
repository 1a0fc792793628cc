//! One kind of node at an operating point.

/// What the nodes of one kind get from the channel.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Share {
    /// The probability that a node transmits in a slot: v.
    pub attempt_probability: f64,
    /// The probability that a transmission collides: p.
    pub collision_probability: f64,
    /// The share of time in collision-free transmissions, all nodes together, defer excluded.
    pub airtime: f64,
}
