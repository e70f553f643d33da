from .claims.files import check_file as check_file
from .claims.judge import check as check
from .claims.verdict import Verdict as Verdict
from .derivation import Derivation as Derivation
from .derivation import derive as derive
from .errors import InputError as InputError
from .models import load as load
from .verification.formula_checks import VerificationError as VerificationError
