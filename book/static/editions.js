// Replaced by the edition switcher when this build is published beside others.
