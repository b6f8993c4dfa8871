@NullMarked
package org.starmesh.core.link.liveness;

import org.jspecify.annotations.NullMarked;
