/**
 * The messages of link sensing, and their encoding as TLVs. docs/protocols/protocol.md specifies them.
 *
 * <p>They are immutable values, and reading one changes no state. A <b>first-release router</b> is one whose greetings
 * have no trailer. It skips the TLVs that it does not know, so it is greeted by unicast only.
 */
@NullMarked
package org.starmesh.core.link.message;

import org.jspecify.annotations.NullMarked;
