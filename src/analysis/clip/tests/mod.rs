//! Clips whose results follow from arithmetic.
