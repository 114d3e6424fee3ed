//! Other programs' formats, in and out, with xtgeo, GDAL and wellpathpy as judges.

mod conversion;
mod damage;
mod gocad;
mod grdecl;
mod grids;
mod samples;
mod tables;
