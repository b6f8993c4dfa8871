package org.starmesh.daemon.config;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;

/**
 * Matches the prefixes inside one prefix whose lengths lie in a range. It is written "P [exact | length A-B] [from S]".
 *
 * @param prefix has no source
 * @param source if present, the rule matches only source-specific prefixes whose source lies inside it
 */
public record PrefixRule(
        Prefix prefix,
        int minLength,
        int maxLength,
        @Nullable Prefix source) {
    /** No network is this wide: the widest are 10.0.0.0/8 and fc00::/7. */
    private static final int MAX_IPV4_DEFAULT_LENGTH = 7;

    private static final int MAX_IPV6_DEFAULT_LENGTH = 6;

    /** Matches the prefix and, unless it is exact, every prefix inside it. */
    public PrefixRule(Prefix prefix, boolean exact) {
        this(
                prefix.destination(),
                prefix.length(),
                exact ? prefix.length() : prefix.address().bitLength(),
                prefix.source());
    }

    /** Whether the prefix is a default route, or stands in for a piece of one, as 128.0.0.0/1 and 2000::/3 do. */
    public static boolean actsAsDefault(Prefix prefix) {
        return prefix.length() <= maxDefaultLength(prefix);
    }

    public boolean matchesOnlyDefaults() {
        return maxLength <= maxDefaultLength(prefix);
    }

    private static int maxDefaultLength(Prefix prefix) {
        return prefix.address().isIpv4() ? MAX_IPV4_DEFAULT_LENGTH : MAX_IPV6_DEFAULT_LENGTH;
    }

    /** Extends a rule for just the default route to all that {@link #actsAsDefault}. Any other rule stays as it is. */
    PrefixRule withPiecesOfDefault() {
        return maxLength == 0 ? new PrefixRule(prefix, 0, maxDefaultLength(prefix), source) : this;
    }

    public boolean matches(Prefix other) {
        Prefix otherSource = other.source();
        return other.length() >= minLength
                && other.length() <= maxLength
                && Addresses.covers(prefix, other)
                && (source == null || (otherSource != null && Addresses.covers(source, otherSource)));
    }

    @Override
    public String toString() {
        String lengths = " length " + minLength + (minLength == maxLength ? "" : "-" + maxLength);
        if (minLength == prefix.length() && maxLength == prefix.address().bitLength()) {
            lengths = "";
        } else if (maxLength == prefix.length()) {
            lengths = " exact";
        }
        return prefix + lengths + (source == null ? "" : " from " + source);
    }
}
