"""The same models without epidsl, each as a practised user of its tool would write it."""
