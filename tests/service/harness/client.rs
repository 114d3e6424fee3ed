//! Requests and their answers.

use serde_json::Value;
use ureq::http::{HeaderMap, Request};

use super::{ADMIN, App};

pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

/// For one segment of a path, or one value in a query.
pub fn encode(text: &str) -> String {
    percent_encoding::utf8_percent_encode(text, percent_encoding::NON_ALPHANUMERIC).collect()
}

impl Reply {
    #[track_caller]
    pub fn expect(self, status: u16) -> Self {
        assert_eq!(
            self.status,
            status,
            "{}",
            String::from_utf8_lossy(&self.body[..self.body.len().min(2000)])
        );
        self
    }

    pub fn text(&self) -> &str {
        std::str::from_utf8(&self.body).unwrap()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or_else(|error| panic!("{error}: {}", self.text()))
    }

    /// Empty if there is none.
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    /// The `id` of each item of a list in the answer.
    pub fn ids(&self, list: &str) -> Vec<String> {
        self.json()[list].as_array().unwrap().iter().map(|item| item["id"].as_str().unwrap().into()).collect()
    }

    /// The address of a link in the answer.
    pub fn link(&self, rel: &str) -> Option<String> {
        self.json()["links"].as_array()?.iter().find(|link| link["rel"] == rel)?["href"]
            .as_str()
            .map(String::from)
    }
}

impl App {
    /// `target` is a path or a whole address. The error is a connection that failed or was cut.
    pub fn try_request(
        &self,
        method: &str,
        target: &str,
        headers: &[(&str, &str)],
        body: &[u8],
    ) -> Result<Reply, ureq::Error> {
        let agent: ureq::Agent = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .proxy(None)
            .accept_encoding("")
            .build()
            .into();
        let url = if target.starts_with('/') { format!("{}{target}", self.url) } else { target.into() };
        let mut request = Request::builder().method(method).uri(url);
        for (name, value) in headers {
            request = request.header(*name, *value);
        }
        let response = if matches!(method, "PUT" | "POST" | "PATCH") {
            agent.run(request.body(body)?)
        } else {
            agent.run(request.body(())?)
        };
        let (head, mut body) = response?.into_parts();
        Ok(Reply {
            status: head.status.as_u16(),
            headers: head.headers,
            body: body.with_config().limit(u64::MAX).read_to_vec()?,
        })
    }

    #[track_caller]
    pub fn request(&self, method: &str, target: &str, headers: &[(&str, &str)], body: &[u8]) -> Reply {
        self.try_request(method, target, headers, body).unwrap()
    }

    /// With no token.
    #[track_caller]
    pub fn get(&self, target: &str) -> Reply {
        self.request("GET", target, &[], b"")
    }

    /// A read that must succeed.
    #[track_caller]
    pub fn json(&self, target: &str) -> Value {
        self.get(target).expect(200).json()
    }

    /// With the admin's token.
    #[track_caller]
    pub fn send(&self, method: &str, target: &str, body: impl AsRef<[u8]>) -> Reply {
        self.request(method, target, &[("authorization", &format!("Bearer {ADMIN}"))], body.as_ref())
    }

    /// Uploads a new project, which must be accepted. `id` may have a query after it.
    #[track_caller]
    pub fn upload(&self, id: &str, body: impl AsRef<[u8]>) -> Value {
        self.send("PUT", &format!("/projects/{id}"), body).expect(201).json()
    }

    /// The ids of the features at a path.
    #[track_caller]
    pub fn feature_ids(&self, target: &str) -> Vec<String> {
        self.get(target).expect(200).ids("features")
    }
}
