// How the page is bundled, and how `npm run dev` reaches a running service.
import { defineConfig } from "vite";

export default defineConfig(({ command }) => ({
  // The service may sit under any path. In development the page is at /ui/ too, so that `../` is the API.
  base: command === "build" ? "./" : "/ui/",
  build: {
    // The Content-Security-Policy lets the page fetch no data: URLs.
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 800,
    license: { fileName: "licenses.txt" },
  },
  server: { proxy: { "^/(?!ui/)": process.env.GEO3DML_URL ?? "http://127.0.0.1:8080" } },
}));
