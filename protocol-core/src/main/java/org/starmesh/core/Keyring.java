package org.starmesh.core;

import java.util.List;

/**
 * The keys in use. A datagram is signed with all of them, and accepted if any one matches. {@link #toString} never
 * shows a key.
 */
public final class Keyring {
    public static final Keyring NONE = new Keyring(List.of(), false);
    public static final int MOST_KEYS = 8;
    public static final int LEAST_KEY_BYTES = 16;

    private final List<byte[]> keys;
    private final boolean acceptsUnsigned;

    /**
     * Copies the keys.
     *
     * @param acceptsUnsigned whether unsigned and wrongly signed datagrams are accepted too, so that a running mesh can
     *     take up or drop keys one node at a time
     */
    public Keyring(List<byte[]> keys, boolean acceptsUnsigned) {
        if (keys.size() > MOST_KEYS || keys.stream().anyMatch(key -> key.length < LEAST_KEY_BYTES)) {
            throw new IllegalArgumentException(
                    "at most " + MOST_KEYS + " keys of at least " + LEAST_KEY_BYTES + " bytes may be live");
        }
        this.keys = copy(keys);
        this.acceptsUnsigned = acceptsUnsigned;
    }

    public List<byte[]> keys() {
        return copy(keys);
    }

    public int size() {
        return keys.size();
    }

    public boolean acceptsUnsigned() {
        return acceptsUnsigned || keys.isEmpty();
    }

    private static List<byte[]> copy(List<byte[]> keys) {
        return keys.stream().map(byte[]::clone).toList();
    }

    @Override
    public String toString() {
        return keys.size() + " keys";
    }
}
