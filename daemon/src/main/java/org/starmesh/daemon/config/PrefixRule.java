package org.starmesh.daemon.config;

import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;

/** Matches a prefix and, unless the rule is exact, every prefix inside it. */
public record PrefixRule(Prefix prefix, boolean exact) {
    public boolean matches(Prefix other) {
        return exact ? prefix.equals(other) : Addresses.covers(prefix, other);
    }

    @Override
    public String toString() {
        return exact ? prefix + " exact" : prefix.toString();
    }
}
