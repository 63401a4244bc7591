"""Checks that a release's packages and cargo features still exist, and still turn on what they did."""

from history import ROOT
from built import workspace


def published_features(folder):
    packages = workspace(folder)["packages"]
    return {package["name"]: package["features"] for package in packages if package["publish"] != []}


def implied(features, name):
    """A feature, and all of its own package's that it turns on."""
    found = {name}
    for other in features[name]:
        if other in features:
            found |= implied(features, other)
    return found


def check_features(release, _build):
    current = published_features(ROOT)
    count = 0
    for package, features in published_features(release).items():
        if package not in current:
            yield f"the package {package} is gone"
            continue
        for name in features:
            count += 1
            if name not in current[package]:
                yield f"{package} has lost its feature `{name}`"
                continue
            for lost in sorted(implied(features, name) - implied(current[package], name)):
                yield f"the feature `{name}` of {package} no longer turns on `{lost}`"
    print(f"  {count} features")
