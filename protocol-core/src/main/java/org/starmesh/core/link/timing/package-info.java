@NullMarked
package org.starmesh.core.link.timing;

import org.jspecify.annotations.NullMarked;
