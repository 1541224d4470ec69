//! The playground's engine. It runs in a Web Worker, and `page/protocol.ts` has the shapes of its JSON.
//!
//! What it refuses reaches JavaScript as a thrown string. Anything else that is thrown is a trap.

mod catalogue;
mod edit;
mod limits;
mod live;
mod overview;
mod refusal;
mod shown;
mod study;

pub use catalogue::catalogue;
pub use edit::{edit, edit_rule};
pub use live::{Live, flow_at};
pub use overview::overview;
pub use refusal::Refusal;
pub use study::Study;
