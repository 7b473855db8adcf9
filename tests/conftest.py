from tests.support.outside import SHARED

collect_ignore = [] if (SHARED / "tools" / "audit.py").exists() else ["shared"]
