@NullMarked
package org.starmesh.core.link.iface;

import org.jspecify.annotations.NullMarked;
