import { defineConfig } from "vite";

// The templates and the site's own style sheet name these files.
const assetFileNames = ({ names }: { names: string[] }) =>
  names[0]?.includes("hentaigana") ? "hentaigana.woff2" : "[name][extname]";

export default defineConfig({
  base: "./",
  build: {
    outDir: "../platform/fudeato/static/dist",
    emptyOutDir: true,
    license: { fileName: "licences.md" },
    assetsInlineLimit: 0, // The site's Content-Security-Policy allows no `data:` fonts.
    chunkSizeWarningLimit: 800,
    modulePreload: { polyfill: false },
    rolldownOptions: {
      checks: { pluginTimings: false },
      input: { editor: "src/editor/main.ts", grid: "src/grid/main.ts" },
      output: { entryFileNames: "[name].js", chunkFileNames: "[name]-[hash].js", assetFileNames },
    },
  },
});
