"""Line files, as people save them. docs/line-files.md is their specification."""
