//! What other programs need of the answers: the reference SDK, PROJ, JSON-FG, caches and generated clients.

mod generated_clients;
mod geojson;
mod http;
mod sdk;
mod systems;
