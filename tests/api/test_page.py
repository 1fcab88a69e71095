"""The page's files. tests/slow/browser uses the page itself."""

import re
from urllib.parse import urljoin


def test_every_file_that_the_page_names_is_served_here_under_a_strict_policy(client):
    waiting, seen = ["/"], set()
    while waiting:
        path = waiting.pop()
        response = client.get(path)
        assert response.status_code == 200, path
        policy = response.headers["content-security-policy"]
        assert "default-src 'none'" in policy
        assert "unsafe" not in policy
        assert response.headers["content-type"].startswith("text/javascript") == path.endswith(".js")
        assert set(re.findall(r"https?://[\w.]+", response.text)) <= {"http://www.w3.org"}
        named = {urljoin(path, name) for name in re.findall(r'"([\w./]+\.(?:js|css|svg))"', response.text)}
        waiting += named - seen
        seen |= named
    assert {"/page/main.js", "/page/product/fields.js", "/page/orders/list.js", "/page/style.css"} <= seen
