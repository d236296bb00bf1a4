def test_the_first_screen_holds_the_formula_and_every_finding(page):
    page.set_viewport_size({"width": 1366, "height": 900})
    page.goto("notebooks/index.html")
    page.evaluate("async () => { await window.MathJax.startup.promise; }")
    formula = page.locator("article .cell_output mjx-container").first.bounding_box()
    findings = page.locator("article ul").first.bounding_box()
    assert 0 < formula["y"] < findings["y"]
    assert findings["y"] + findings["height"] < 900
    link = page.locator("article a[href='why-it-works.html']").first.bounding_box()
    assert link["y"] < findings["y"]
    assert page.locator("a.right-next").get_attribute("href") == "why-it-works.html"
