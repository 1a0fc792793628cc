//! Axes, and where the title, the panels, their labels and the legend go.

mod categories;
mod figure_layout;
mod geometry;
mod legend;
mod needs;
mod ruler;
mod sizing;
mod spacing;
mod ticks;

pub use self::categories::Categories;
pub use self::figure_layout::Layout;
pub use self::legend::KEY_WIDTH;
pub use self::needs::{MOST_PANELS, Needs};
pub use self::ruler::{AxisSpec, Ruler};
pub use self::sizing::most_ticks;
pub use self::spacing::Fit;
