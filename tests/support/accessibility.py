from pathlib import Path

AXE = Path(__file__).resolve().parents[2] / "frontend" / "node_modules" / "axe-core" / "axe.min.js"


def serious_findings(tab):
    """axe-core's serious and critical findings on the open page, in both themes."""
    tab.evaluate(AXE.read_text())
    findings = []
    for theme in ("dark", "light"):
        tab.evaluate("theme => { document.documentElement.dataset.theme = theme }", theme)
        findings += [
            f"{theme}: {violation['id']}: {node['target']}: {node['failureSummary']}"
            for violation in tab.evaluate("axe.run({resultTypes: ['violations'], preload: false})")["violations"]
            if violation["impact"] in ("serious", "critical")
            for node in violation["nodes"]
        ]
    return findings
