package org.starmesh.daemon;

import org.starmesh.core.Prefix;

/** A prefix and, unless it is exact, all that lie inside it. */
record PrefixRule(Prefix prefix, boolean exact) {
    boolean matches(Prefix other) {
        return exact ? prefix.equals(other) : Addresses.covers(prefix, other);
    }

    @Override
    public String toString() {
        return exact ? prefix + " exact" : prefix.toString();
    }
}
