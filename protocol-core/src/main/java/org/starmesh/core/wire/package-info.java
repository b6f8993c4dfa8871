/** The framing that every mode shares, as docs/protocols/protocol.md specifies it. */
@NullMarked
package org.starmesh.core.wire;

import org.jspecify.annotations.NullMarked;
