import * as common from '@nestjs/common';
import * as core from '@nestjs/core';
import { peerModules } from './peer-modules.js';

Object.assign(peerModules, { common, core });
