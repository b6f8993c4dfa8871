@NullMarked
package org.starmesh.core.link.quality;

import org.jspecify.annotations.NullMarked;
