/**
 * The framing that every mode shares, as docs/protocols/protocol.md specifies it: a header, then TLVs (type, length,
 * value).
 *
 * <p>Readers never read past the end, and refuse lists that are longer than {@link org.starmesh.core.Capacity#FULL}
 * allows. They throw {@link org.starmesh.core.wire.MalformedException} and change no state, so a bad datagram is
 * dropped whole.
 */
@NullMarked
package org.starmesh.core.wire;

import org.jspecify.annotations.NullMarked;
