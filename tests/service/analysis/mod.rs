//! Bodies from boundaries, measures, boreholes and sections.
