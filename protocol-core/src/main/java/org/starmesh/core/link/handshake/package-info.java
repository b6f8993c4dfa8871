@NullMarked
package org.starmesh.core.link.handshake;

import org.jspecify.annotations.NullMarked;
