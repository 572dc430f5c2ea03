import { defineConfig } from "vite";

// The templates and the site's own style sheet name these files.
const assetFileNames = ({ names }: { names: string[] }) =>
  names[0]?.includes("hentaigana") ? "hentaigana.woff2" : "[name][extname]";

// Each program is built by itself, into one file: a shared chunk would cost a round trip before either could start.
// The editor comes last, because its list of licences includes the grid's.
export default defineConfig(({ mode }) => ({
  base: "./",
  build: {
    outDir: "../platform/fudeato/static/dist",
    emptyOutDir: mode === "grid",
    license: { fileName: "licences.md" },
    assetsInlineLimit: 0, // The site's Content-Security-Policy allows no `data:` fonts.
    chunkSizeWarningLimit: 800,
    modulePreload: { polyfill: false },
    rolldownOptions: {
      checks: { pluginTimings: false },
      input: { [mode]: `src/${mode}/main.ts` },
      output: { entryFileNames: "[name].js", assetFileNames },
    },
  },
}));
