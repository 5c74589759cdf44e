"""The pages that are worked out from the library, the chapters and the assignments."""
